"""Writing a QGroundControl plan for an ArduPilot boat."""

import json
from collections.abc import Iterator
from itertools import count

import shapely

from trackline.formats.missions.commands import MavCommand
from trackline.formats.missions.contents import Boundary, Contents, Coordinate, Lines, Visit
from trackline.formats.missions.writers import DIGITS
from trackline.geometry.angles import to_compass
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment

_ARDUPILOT, _SURFACE_BOAT = 3, 11
_ABOVE_HOME = 3  # the frame of an item with a position
_NO_POSITION = 2
_LEAST_SPACING_M = 1.0

Json = dict[str, object]


def plan_text(contents: Contents, speed_mps: float) -> str:
    """Fence shapes must have no holes."""
    numbers = count(1)
    items = [
        _survey(step, numbers) if isinstance(step, Lines) else _visit(step, numbers)
        for step in contents.steps
        if isinstance(step, Lines | Visit)
    ]
    mission = {
        "version": 2,
        "firmwareType": _ARDUPILOT,
        "vehicleType": _SURFACE_BOAT,
        "globalPlanAltitudeMode": 1,
        "cruiseSpeed": speed_mps,
        "hoverSpeed": speed_mps,
        "plannedHomePosition": [*_pair(contents.start or next(contents.spots())), 0],
        "items": items,
    }
    plan = {
        "fileType": "Plan",
        "version": 1,
        "groundStation": "Trackline",
        "mission": mission,
        "geoFence": _fence(contents.boundaries),
        "rallyPoints": {"version": 2, "points": []},
    }
    return json.dumps(plan, indent=1) + "\n"


def _pair(spot: Coordinate) -> list[float]:
    return [round(spot.lat, DIGITS), round(spot.lon, DIGITS)]


def _visit(visit: Visit, numbers: Iterator[int]) -> Json:
    if visit.spot is None:
        command, frame, params = MavCommand.DELAY, _NO_POSITION, [visit.hold_s, -1, -1, -1, 0, 0, 0]
    else:
        command, frame = MavCommand.LOITER_TIME if visit.hold_s else MavCommand.WAYPOINT, _ABOVE_HOME
        params = [visit.hold_s, visit.radius_m or 0, 0, 0, *_pair(visit.spot), 0]
    about = {"type": "SimpleItem", "autoContinue": True, "doJumpId": next(numbers)}
    return {**about, "command": command, "frame": frame, "params": params}


def _survey(lines: Lines, numbers: Iterator[int]) -> Json:
    """QGroundControl keeps these waypoints until the survey is edited, and then makes its own."""
    frame = LocalFrame(*lines.chains[0][0][:2])
    spots = {frame.to_map(*spot[:2]): spot for chain in lines.chains for spot in chain}
    legs = [Segment(*frame.to_map(*start[:2]), *frame.to_map(*end[:2])) for start, end in lines.chains]
    points = [spots[end] for end in _back_and_forth(legs)]
    hull = shapely.MultiPoint(list(spots)).convex_hull
    spacing_m = max(
        hull.area * len(legs) / max(len(legs) - 1, 1) / sum(leg.length for leg in legs), _LEAST_SPACING_M
    )
    outline = (
        hull.buffer(0.5 * _LEAST_SPACING_M, cap_style="square", join_style="mitre").simplify(0.1).exterior
    )
    camera = {
        "version": 2,
        "CameraName": "Manual (no camera specs)",
        "AdjustedFootprintFrontal": 0,
        "AdjustedFootprintSide": round(spacing_m, 2),
        "DistanceMode": 1,
        "DistanceToSurface": 0,
    }
    pattern = {
        "version": 2,
        "CameraCalc": camera,
        "CameraShots": 0,
        "CameraTriggerInTurnAround": False,
        "HoverAndCapture": False,
        "Refly90Degrees": False,
        "TurnAroundDistance": 0,
        "VisualTransectPoints": list(map(_pair, points)),
        "Items": [_visit(Visit(spot), numbers) for spot in points],
    }
    return {
        "type": "ComplexItem",
        "complexItemType": "survey",
        "version": 5,
        "angle": round(to_compass(legs[0].direction) % 180, 2),
        "entryLocation": 0,
        "flyAlternateTransects": False,
        "splitConcavePolygons": False,
        "polygon": [
            [round(degrees, DIGITS) for degrees in frame.to_geographic(*xy)] for xy in outline.coords[:-1]
        ],
        "TransectStyleComplexItem": pattern,
    }


def _back_and_forth(legs: list[Segment]) -> list[tuple[float, float]]:
    """Lines keep their order, and so their numbers. Each is entered at the end nearer the one before."""
    ends: list[tuple[float, float]] = []
    for leg in legs:
        is_reversed = bool(ends) and leg.offsets(*ends[-1])[0] > 0.5 * leg.length
        ends += [(leg.x0, leg.y0), (leg.x1, leg.y1)][:: -1 if is_reversed else 1]
    return ends


def _fence(zones: list[Boundary]) -> Json:
    polygons = [
        {"version": 1, "inclusion": zone.is_inclusion, "polygon": list(map(_pair, outline))}
        for zone in zones
        for (outline,) in zone.shapes
    ]
    circles = [
        {
            "version": 1,
            "inclusion": zone.is_inclusion,
            "circle": {"center": _pair(zone.centre), "radius": zone.radius_m},
        }
        for zone in zones
        if zone.centre is not None
    ]
    return {"version": 2, "polygons": polygons, "circles": circles}
