"""What the operator asks for: tasks, done in order. Positions are in the map frame."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from trackline.errors import InputError
from trackline.geometry.frame import MAX_RANGE_M
from trackline.geometry.segment import Segment
from trackline.world.sampling.task import Sample

MAX_LINES = 2000
MAX_WAYPOINTS = 5000
MIN_LINE_M = 0.5


def _check_position(*coordinates: float) -> None:
    if not all(math.isfinite(value) for value in coordinates):
        raise InputError("a position is not a finite number")
    if max(map(abs, coordinates)) > MAX_RANGE_M:
        raise InputError(f"a position is more than {MAX_RANGE_M / 1000:.0f} km from the origin")


def check_line(line: Segment) -> None:
    _check_position(line.x0, line.y0, line.x1, line.y1)
    if line.length == 0:
        raise InputError("the line has zero length")
    if line.length < MIN_LINE_M:
        raise InputError(f"the line is {line.length:.2g} m long; the shortest allowed is {MIN_LINE_M} m")


@dataclass(frozen=True)
class Survey:
    """Cover these lines, in any order and either direction."""

    lines: tuple[Segment, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.lines) <= MAX_LINES:
            raise InputError(f"a survey takes 1 to {MAX_LINES} lines, and this has {len(self.lines)}")
        for line in self.lines:
            check_line(line)


@dataclass(frozen=True)
class GoTo:
    """Come within `radius_m` of a point, and on a heading if one is given."""

    x: float
    y: float
    radius_m: float = 5.0
    heading: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        _check_position(self.x, self.y)
        if not math.isfinite(self.heading or 0.0):
            raise InputError("the heading is not a finite number")
        if not 0.5 <= self.radius_m < math.inf:
            raise InputError(f"the arrival radius must be at least 0.5 m (got {self.radius_m})")


@dataclass(frozen=True)
class Transit(GoTo):
    """Go there on the least energy, and by `deadline_s` from the start of the mission if one is given."""

    deadline_s: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.heading is not None:
            raise InputError("a transit takes no heading")
        if self.deadline_s is not None and not 0 < self.deadline_s < math.inf:
            raise InputError(f"a deadline must be a positive time (got {self.deadline_s})")


@dataclass(frozen=True)
class Dock(GoTo):
    """Stop in a berth, on a heading."""

    radius_m: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.heading is None:
            raise InputError("a dock needs a heading")


@dataclass(frozen=True)
class Hold:
    """Stay near a point for a time, counted from arrival. With no point, stay where the task begins."""

    duration_s: float
    point: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if self.point is not None:
            _check_position(*self.point)
        if not 0 < self.duration_s < math.inf:
            raise InputError(f"a hold must last a positive time (got {self.duration_s})")


@dataclass(frozen=True)
class Waypoints:
    """Pass these points in order, keeping as near as the boat can to the straight legs between them."""

    points: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.points) <= MAX_WAYPOINTS:
            raise InputError(f"a task takes 1 to {MAX_WAYPOINTS} waypoints, and this has {len(self.points)}")
        for point in self.points:
            _check_position(*point)


Task = Waypoints | Sample | Survey | GoTo | Transit | Dock | Hold


def places_of(task: Task) -> list[tuple[float, float]]:
    if isinstance(task, Survey):
        return [end for line in task.lines for end in ((line.x0, line.y0), (line.x1, line.y1))]
    if isinstance(task, Waypoints):
        return list(task.points)
    if isinstance(task, Sample):
        return [task.bounds[:2], task.bounds[2:]]
    if isinstance(task, Hold):
        return [task.point] if task.point else []
    return [(task.x, task.y)]


def moved_task(task: Task, moved: Callable[[float, float], tuple[float, float]]) -> Task:
    """The same task in another frame."""
    if isinstance(task, Survey):
        return Survey(tuple(Segment(*moved(s.x0, s.y0), *moved(s.x1, s.y1)) for s in task.lines))
    if isinstance(task, Waypoints):
        return Waypoints(tuple(moved(*point) for point in task.points))
    if isinstance(task, Sample):
        return task.moved(moved)
    if isinstance(task, Hold):
        return replace(task, point=task.point and moved(*task.point))
    x, y = moved(task.x, task.y)
    if task.heading is not None:
        ahead_x, ahead_y = moved(task.x + math.cos(task.heading), task.y + math.sin(task.heading))
        task = replace(task, heading=math.atan2(ahead_y - y, ahead_x - x))
    return replace(task, x=x, y=y)


@dataclass(frozen=True)
class Mission:
    tasks: tuple[Task, ...]
    time_limit_s: float = math.inf

    def __post_init__(self) -> None:
        if not self.tasks:
            raise InputError("the mission has no tasks")
        if not self.time_limit_s > 0:
            raise InputError(f"the time limit must be positive (got {self.time_limit_s})")

    @property
    def lines(self) -> tuple[Segment, ...]:
        """Every survey's lines. A line's number is its index here."""
        return tuple(line for task in self.tasks if isinstance(task, Survey) for line in task.lines)
