"""How each task but a survey is marked on a map: in RViz and in reports alike."""

import re
from typing import NamedTuple

from trackline.settings import Settings
from trackline.world.mission import GoTo, Hold, Mission, Survey, Task, places_of


class Mark(NamedTuple):
    """A line through the places, a circle round each, and the label at the first."""

    task: int
    label: str
    places: list[tuple[float, float]]
    radius_m: float  # 0 where the task has none
    heading: float | None


def marks_of(mission: Mission, settings: Settings) -> list[Mark]:
    """A kind of task that is not named here is drawn by its places."""
    return [
        Mark(
            number,
            _label(task),
            places,
            _radius_m(task, settings),
            task.heading if isinstance(task, GoTo) else None,
        )
        for number, task in enumerate(mission.tasks)
        if not isinstance(task, Survey) and (places := places_of(task))
    ]


def _label(task: Task) -> str:
    return re.sub(r"\B(?=[A-Z])", " ", type(task).__name__).lower()


def _radius_m(task: Task, settings: Settings) -> float:
    match task:
        case GoTo():
            return task.radius_m
        case Hold():
            return settings.executive.hold_radius_m
    return 0.0
