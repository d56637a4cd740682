"""MAVLink mission items, as both QGroundControl and Mission Planner store them."""

from dataclasses import dataclass
from enum import IntEnum

from trackline.formats.missions.contents import Boundary, Contents, Coordinate, Visit, spot
from trackline.formats.syntax.text import Place


class MavCommand(IntEnum):
    WAYPOINT = 16
    LOITER_UNLIMITED = 17
    LOITER_TURNS = 18
    LOITER_TIME = 19
    RETURN_TO_LAUNCH = 20
    LOITER_TO_ALTITUDE = 31
    SPLINE_WAYPOINT = 82
    DELAY = 93
    CHANGE_SPEED = 178
    INCLUSION_VERTEX = 5001
    EXCLUSION_VERTEX = 5002
    INCLUSION_CIRCLE = 5003
    EXCLUSION_CIRCLE = 5004


_GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)
_WAITS = (
    MavCommand.WAYPOINT,
    MavCommand.SPLINE_WAYPOINT,
    MavCommand.LOITER_TIME,
)  # for as long as param1 says
_LOITERS = (MavCommand.LOITER_UNLIMITED, MavCommand.LOITER_TURNS, MavCommand.LOITER_TO_ALTITUDE)


@dataclass(frozen=True)
class Item:
    command: int
    frame: int
    params: tuple[float, ...]  # seven, of which the last three are latitude, longitude and altitude
    place: Place

    @property
    def spot(self) -> Coordinate | None:
        """None stands for wherever the boat is."""
        lat, lon = self.params[4:6]
        if lat == lon == 0:
            return None
        if self.frame not in _GLOBAL_FRAMES:
            raise self.place.error(f"frame {self.frame} does not give latitude and longitude")
        return spot(lat, lon, self.place)

    @property
    def required_spot(self) -> Coordinate:
        if (found := self.spot) is None:
            raise self.place.error(f"{self.title} has no position")
        return found

    @property
    def title(self) -> str:
        from pymavlink.dialects.v20.common import enums  # slow to import

        known = enums["MAV_CMD"].get(self.command)
        return f"command {self.command}" + (f" {known.name.removeprefix('MAV_CMD_')}" if known else "")


class Interpreter:
    """Takes a file's items in order. Call `finish` after the last."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._vertices: list[Item] = []  # of the fence polygon in hand
        self.has_ended = False

    def take(self, item: Item) -> None:
        contents, command, first = self._contents, item.command, item.params[0]
        if command in (MavCommand.INCLUSION_VERTEX, MavCommand.EXCLUSION_VERTEX):
            self._take_vertex(item)
        elif command in (MavCommand.INCLUSION_CIRCLE, MavCommand.EXCLUSION_CIRCLE):
            contents.add(Boundary(command == MavCommand.INCLUSION_CIRCLE, (), item.required_spot, first))
        elif self.has_ended:
            contents.skip("an item after a loiter that never ends", item.place)
        elif command in _WAITS or command in _LOITERS:
            self._take_visit(item)
        elif command == MavCommand.DELAY and first > 0:
            contents.add(Visit(None, first))
        elif command == MavCommand.RETURN_TO_LAUNCH and contents.start is not None:
            contents.steps.append(Visit(contents.start._replace(place=item.place), is_return=True))
        elif command == MavCommand.CHANGE_SPEED:
            contents.skip(f"{item.title}; the speed is the setting planner.speed_mps", item.place)
        else:
            contents.skip(item.title, item.place)

    def finish(self) -> None:
        if self._vertices:
            first = self._vertices[0]
            raise first.place.error(
                f"this fence polygon should have {first.params[0]:g} vertices, and has {len(self._vertices)}"
            )

    def _take_visit(self, item: Item) -> None:
        contents, where = self._contents, item.spot
        hold_s = max(item.params[0], 0.0) if item.command in _WAITS else 0.0
        radius_m = item.params[1] if item.command == MavCommand.WAYPOINT and item.params[1] > 0 else None
        if where is not None or hold_s:
            contents.add(Visit(where, hold_s, radius_m))
        elif item.command != MavCommand.LOITER_UNLIMITED:
            contents.skip(f"{item.title} with no position", item.place)
        if item.params[6]:
            contents.note("Altitudes are not used")
        if item.command == MavCommand.LOITER_UNLIMITED:
            self.has_ended = True  # a boat keeps station once its mission is over
        elif item.command == MavCommand.LOITER_TURNS:
            contents.skip(f"the circling of {item.title}", item.place)
        elif item.command == MavCommand.SPLINE_WAYPOINT:
            contents.skip(f"the curve of {item.title}", item.place)

    def _take_vertex(self, item: Item) -> None:
        """Each vertex gives the number in its polygon."""
        if any(
            (last.command, last.params[0]) != (item.command, item.params[0]) for last in self._vertices[-1:]
        ):
            self.finish()
        self._vertices.append(item)
        if len(self._vertices) >= item.params[0]:
            outline = tuple(vertex.required_spot for vertex in self._vertices)
            self._contents.add(Boundary(item.command == MavCommand.INCLUSION_VERTEX, ((outline,),)))
            self._vertices = []
