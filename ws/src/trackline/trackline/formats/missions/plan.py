"""QGroundControl's .plan."""

import math
from collections.abc import Iterator

from pyproj import Geod

from trackline.formats.missions.commands import Interpreter, Item, MavCommand
from trackline.formats.missions.contents import Boundary, Chain, Contents, Coordinate, DrawnArea, Lines, spot
from trackline.formats.syntax.json_tree import Node, as_number, as_pair
from trackline.formats.syntax.text import Place, quoted

_EARTH = Geod(ellps="WGS84")
_STRAIGHT_DEG = 1.0


def read_plan(root: Node) -> Contents:
    if root.word("fileType") != "plan":
        raise root.place.error('this is not a QGroundControl plan: "fileType" is not "Plan"')
    if root.number("version", 1) != 1:
        raise root.place.error(f"only version 1 of the plan format is read, not {root.word('version')}")
    contents, mission = Contents(), root.child("mission")
    if (home := mission.array("plannedHomePosition")) and any(home[:2]):
        contents.start = _spot(home, mission.place)
    interpreter = Interpreter(contents)
    for node in mission.children("items"):
        if "complexitemtype" not in node:
            interpreter.take(_item(node))
        elif node.word("complexItemType") in ("survey", "corridorscan") and not interpreter.has_ended:
            _take_pattern(node, contents)
        else:
            contents.skip(f"the pattern {quoted(node['complexitemtype'])}", node.place)
    interpreter.finish()
    if contents.steps and ("cruisespeed" in mission or "hoverspeed" in mission):
        contents.note("The plan's cruise and hover speeds are not used; the speed is planner.speed_mps")
    _take_fence(root.child("geoFence"), contents)
    rally = root.child("rallyPoints")
    for _ in rally.array("points"):
        contents.skip("a rally point", rally.place)
    return contents


def _spot(value: object, place: Place) -> Coordinate:
    return spot(*as_pair(value, place), place)


def _chain(node: Node, name: str) -> Chain:
    return tuple(_spot(value, node.place) for value in node.array(name))


def _item(node: Node) -> Item:
    """Early plans keep the position apart from the parameters, and the earliest name each one."""
    values = node.array("params") or [node.get(f"param{number}") for number in range(1, 5)]
    values = [*values, *node.array("coordinate")]
    if len(values) != 7:
        raise node.place.error(f"params must hold 7 values, and holds {len(values)}")
    is_unset = [value is None or str(value).lower() == "nan" for value in values]
    params = (0.0 if unset else as_number(v, node.place) for v, unset in zip(values, is_unset, strict=True))
    item = Item(int(node.number("command")), int(node.number("frame")), tuple(params), node.place)
    if item.command == MavCommand.WAYPOINT and is_unset[4] != is_unset[5]:
        raise node.place.error("the waypoint has only one of latitude and longitude")
    return item


def _take_pattern(node: Node, contents: Contents) -> None:
    """The lines that QGroundControl made. A survey that was saved without any is an area."""
    pattern = node.child("TransectStyleComplexItem")
    items = [_item(each) for each in pattern.children("Items")]
    flown = tuple(item.required_spot for item in items if item.command == MavCommand.WAYPOINT)
    drawn = _chain(pattern, "VisualTransectPoints")
    for item in items:
        if item.command != MavCommand.WAYPOINT:
            contents.skip(item.title, item.place)
    if not (flown or drawn):
        contents.add(_area(node, pattern))
        return
    # Following terrain adds waypoints along the way, which the drawing leaves out.
    points = flown if len(flown) == len(drawn) or not drawn else drawn
    contents.add(Lines(tuple(_transects(node, pattern, points, contents))))
    contents.counts.waypoints += len(flown or drawn)
    contents.counts.areas += bool(node.array("polygon"))
    if any(item.params[6] for item in items if item.command == MavCommand.WAYPOINT):
        contents.note("Altitudes are not used")


def _area(node: Node, pattern: Node) -> DrawnArea:
    if not node.array("polygon"):
        raise node.place.error("the pattern has neither waypoints nor a polygon")
    grid = node.child("grid")  # where surveys before version 4 keep these
    spacing_m = pattern.child("CameraCalc").number("AdjustedFootprintSide", grid.number("spacing", 0.0))
    bearing_deg = node.number("angle", grid.number("angle", 0.0))
    return DrawnArea(((_chain(node, "polygon"),),), spacing_m or None, bearing_deg % 360)


def _transects(node: Node, pattern: Node, points: Chain, contents: Contents) -> Iterator[Chain]:
    """Each is its vertices in order, between two turnaround points if the pattern has them."""
    turnaround_m = pattern.number("TurnAroundDistance", 0.0)
    spare = int(turnaround_m > 0)
    if spare:
        contents.skip(f"the turnaround of {turnaround_m:g} m; the run-in is survey.run_in_m", pattern.place)
    size = (len(node.array("polyline")) or 2) + 2 * spare
    hovers = pattern.flag("HoverAndCapture", False) and "polyline" not in node
    if hovers:
        contents.skip("stopping for each photograph", pattern.place)
    first = 0
    while first < len(points):
        last = _end_of_straight(points, first) if hovers else first + size - 1
        if last >= len(points) or last - first + 1 < size:
            raise pattern.place.error(
                f"the pattern's {len(points)} waypoints do not make lines of {size}; "
                "save it again from QGroundControl"
            )
        chain = points[first + spare : last + 1 - spare]
        yield (chain[0], chain[-1]) if hovers else chain
        first = last + 1


def _end_of_straight(points: Chain, first: int) -> int:
    def bearing(to: int) -> float:
        return float(_EARTH.inv(points[to - 1].lon, points[to - 1].lat, points[to].lon, points[to].lat)[0])

    last = first + 1
    while last + 1 < len(points):
        if abs(math.remainder(bearing(last + 1) - bearing(first + 1), 360)) > _STRAIGHT_DEG:
            break
        last += 1
    return last


def _take_fence(fence: Node, contents: Contents) -> None:
    if fence.array("polygon"):  # version 1 has only this
        contents.add(Boundary(True, ((_chain(fence, "polygon"),),)))
    for node in fence.children("polygons"):
        if not node.array("polygon"):
            raise node.place.error("the fence polygon has no points")
        contents.add(Boundary(node.flag("inclusion"), ((_chain(node, "polygon"),),)))
    for node in fence.children("circles"):
        circle = node.child("circle")
        if not node.flag("homeCentered", False):
            centre = _spot(circle.get("center"), circle.place)
        elif contents.start is not None:
            centre = contents.start._replace(place=node.place)
            contents.note("The fence round home is centred on the file's home position")
        else:
            raise node.place.error("the fence is centred on home, and the plan has no home position")
        contents.add(Boundary(node.flag("inclusion"), (), centre, circle.number("radius")))
    if fence.array("breachReturn"):
        contents.skip("the fence's return point", fence.place)
