"""Between a mission and a Mission message, or the goal of a RunMission action."""

import math
from typing import Any

from trackline.errors import InputError
from trackline.geometry.segment import Segment
from trackline.links.ros.sampling import read_sample, write_sample
from trackline.ros_forms import Make, point, read_points, write_points
from trackline.world.mission import Dock, GoTo, Hold, Mission, Survey, Task, Transit, Waypoints
from trackline.world.sampling.task import Sample

MISSION = "trackline_interfaces/msg/Mission"
_TASK, _SEGMENT = "trackline_interfaces/msg/Task", "trackline_interfaces/msg/Segment"
_ENDS = ("x0", "y0", "x1", "y1")


def write_mission(make: Make, mission: Mission) -> Any:
    return make(MISSION, **goal_fields(make, mission))


def goal_fields(make: Make, mission: Mission) -> dict[str, Any]:
    limit_s = float(mission.time_limit_s) if math.isfinite(mission.time_limit_s) else 0.0
    return {"tasks": [_write_task(make, task) for task in mission.tasks], "time_limit_s": limit_s}


def read_mission(goal: Any) -> Mission:
    """Raises InputError, naming the task at fault."""
    tasks = []
    for number, task in enumerate(goal.tasks, start=1):
        try:
            tasks.append(_read_task(task))
        except InputError as error:
            raise InputError(f"task {number}: {error}") from None
    return Mission(tuple(tasks), goal.time_limit_s or math.inf)


def _write_task(make: Make, task: Task) -> Any:
    fields: dict[str, Any] = {"lines": [], "point": [], "radius_m": 0.0, "duration_s": 0.0}
    fields["deadline_s"] = float(task.deadline_s or 0.0) if isinstance(task, Transit) else 0.0
    heading = task.heading if isinstance(task, GoTo) else None
    fields.update(has_heading=heading is not None, heading=float(heading or 0.0))
    fields.update(waypoints=[], sample=[])
    match task:
        case Waypoints():
            fields.update(kind="waypoints", waypoints=write_points(make, task.points))
        case Sample():
            fields.update(kind="sample", sample=[write_sample(make, task)])
        case Survey(lines):
            ends = [{name: float(getattr(line, name)) for name in _ENDS} for line in lines]
            fields.update(kind="survey", lines=[make(_SEGMENT, **line) for line in ends])
        case GoTo(x, y, radius_m):
            kind = {Transit: "transit", Dock: "dock"}.get(type(task), "go_to")
            fields.update(kind=kind, point=[point(make, x, y)], radius_m=float(radius_m))
        case Hold(duration_s, place):
            points = [] if place is None else [point(make, *place)]
            fields.update(kind="hold", point=points, duration_s=float(duration_s))
    return make(_TASK, **fields)


def _read_task(task: Any) -> Task:
    place = (task.point[0].x, task.point[0].y) if task.point else None
    match task.kind:
        case "survey":
            return Survey(tuple(Segment(line.x0, line.y0, line.x1, line.y1) for line in task.lines))
        case "go_to" | "transit" | "dock":
            if place is None:
                raise InputError(f"{task.kind} needs a point")
            heading = float(task.heading) if task.has_heading else None
            kind = Dock if task.kind == "dock" else GoTo
            radius_m = task.radius_m or kind.radius_m
            if task.kind == "transit":
                return Transit(*place, radius_m, task.deadline_s or None, heading=heading)
            return kind(*place, radius_m, heading=heading)
        case "waypoints":
            return Waypoints(read_points(task.waypoints))
        case "sample":
            if not task.sample:
                raise InputError("sample needs its settings")
            return read_sample(task.sample[0])
        case "hold":
            return Hold(task.duration_s, place)
    kinds = "survey, go_to, transit, dock, hold, waypoints, sample"
    raise InputError(f"the kind {task.kind[:40]!r} is not one of {kinds}")
