"""Stopping in a berth."""

from dataclasses import dataclass

from trackline.errors import InputError
from trackline.messages import (
    GoalKind,
)
from trackline.stored import NUMBER, optional, record
from trackline.tasks.goto import STORED_CIRCLE, GoTo, PoseWork
from trackline.tasks.mission import FileForm
from trackline.tasks.work import Outset, Work


@dataclass(frozen=True)
class Dock(GoTo):
    """Stop in a berth, on a heading."""

    radius_m: float = 0.5

    KIND = "dock"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.heading is None:
            raise InputError("a dock needs a heading")

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.places import Bearing, Position

        class Given(Position):
            radius_m: float = cls.radius_m
            heading_deg: Bearing

        return FileForm(Given, super().file_form().read)

    def begin(self, outset: Outset) -> Work:
        return PoseWork(self.goal(GoalKind.DOCK), outset.boat, outset.settings, outset.warn)


Dock.STORED = record(Dock.at, **STORED_CIRCLE, heading=("heading", optional(NUMBER)))
