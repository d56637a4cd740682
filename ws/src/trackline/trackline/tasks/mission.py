"""What the operator asks for: tasks, done in order. Positions are in the map frame."""

import json
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib import import_module
from itertools import count
from typing import Any, ClassVar, NamedTuple, Self, cast

import numpy as np

from trackline.errors import InputError
from trackline.geometry.frame import MAX_RANGE_M
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.ros_forms import MAP_FRAME, Make
from trackline.settings import Settings
from trackline.stored import DAMAGE, INTEGER, TEXT, Form, expect, read_at
from trackline.tasks.work import Outset, Work
from trackline.world.pieces import Piece
from trackline.world.sampling.information import Raster

# The register. Each is a file beside this one, and the word for that kind in world files and stored records.
KINDS = ("survey", "goto", "transit", "dock", "hold", "waypoints", "sample")
MAX_NAME = 200
_MAX_ID = 2**31

Moved = Callable[[float, float], Point]  # into another frame
Circle = tuple[Point, float]  # the radius may be 0


class FileForm(NamedTuple):
    schema: Any  # pydantic's, of what stands under the kind's word in a world file
    read: Callable[..., Any]  # takes the file's Places, what was given, and the keys that lead to it


class Mark(NamedTuple):
    """How a task is shown on a map: in RViz and in reports alike."""

    label: str
    line: list[Point]  # never empty; the label and the heading are at its start
    circles: list[Circle]
    radius_m: float = 0.0  # kept clear of the label
    heading: float | None = None


class Label(NamedTuple):
    """What a survey line is known by."""

    id: int | None = None  # until it is in a mission
    name: str = ""  # the user's

    @property
    def title(self) -> str:
        return self.name or str((self.id or 0) + 1)


@dataclass(frozen=True)
class Task(ABC):
    """Its id, like a line's, is given when it joins a mission, and stays with it wherever it is moved."""

    id: int = field(default=0, kw_only=True, compare=False)  # 0 until then
    name: str = field(default="", kw_only=True)  # the user's

    KIND: ClassVar[str]
    STORED: ClassVar[Form]  # without the kind, the id and the name
    HAS_WAYPOINTS: ClassVar[bool] = False  # for the waypoint judge

    @classmethod
    @abstractmethod
    def file_form(cls) -> FileForm:
        """It imports what it needs itself, so that a node which reads no file loads no reader."""

    @abstractmethod
    def places(self) -> list[Point]: ...

    @abstractmethod
    def moved(self, moved: Moved) -> Self: ...

    @abstractmethod
    def begin(self, outset: Outset) -> Work: ...

    @classmethod
    def ros_kind(cls) -> str:
        return cls.KIND

    def ros_fields(self, make: Make) -> dict[str, Any]:
        """Those of a Task message that it uses. A kind that has none of its own sends its stored form."""
        return {"parameters": json.dumps(self.STORED.write(self))}

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        try:
            return cast(Self, cls.STORED.read(json.loads(message.parameters)))
        except (*DAMAGE, RecursionError) as error:
            raise InputError(f"its parameters cannot be read: {error}") from None

    @property
    def needs_current(self) -> bool:
        """Whether the current must be learnt for it."""
        return False

    def labelled_lines(self) -> Iterable[tuple[Label, Segment]]:
        """Those that it is to cover."""
        return ()

    def with_line_ids(self, settled: Callable[[int | None], int]) -> Self:
        return self

    def mark(self, settings: Settings, variance: Raster | None) -> Mark | None:
        """`variance` is that of the current, if the task was planned for it."""
        places = self.places()
        return Mark(self.title, places, [(place, 0.0) for place in places]) if places else None

    @property
    def title(self) -> str:
        return self.name or self.ros_kind().replace("_", " ")


@cache
def kind_named(word: str) -> type[Task]:
    if word not in KINDS:
        raise InputError(f"the kind {word[:40]!r} is not one of {', '.join(KINDS)}")
    classes = (one for one in vars(import_module(f"{__package__}.{word}")).values() if isinstance(one, type))
    return next(one for one in classes if vars(one).get("KIND") == word)


def check_position(*coordinates: float) -> None:
    if not all(math.isfinite(value) for value in coordinates):
        raise InputError("a position is not a finite number")
    if max(map(abs, coordinates)) > MAX_RANGE_M:
        raise InputError(f"a position is more than {MAX_RANGE_M / 1000:.0f} km from the origin")


@dataclass(frozen=True)
class Mission:
    tasks: tuple[Task, ...]
    time_limit_s: float = math.inf

    ROS_TYPE = "trackline_interfaces/msg/Mission"

    def __post_init__(self) -> None:
        if not self.tasks:
            raise InputError("the mission has no tasks")
        if not self.time_limit_s > 0:
            raise InputError(f"the time limit must be positive (got {self.time_limit_s})")
        labels = [label for task in self.tasks for label, _ in _registered(task).labelled_lines()]
        if (
            max(len(name) for name in [task.name for task in self.tasks] + [one.name for one in labels])
            > MAX_NAME
        ):
            raise InputError(f"a name may have {MAX_NAME} characters at most")
        task_id = _id_giver([task.id for task in self.tasks if task.id], 1)
        line_id = _id_giver([label.id for label in labels if label.id is not None], 0)
        tasks = (replace(task, id=task_id(task.id)).with_line_ids(line_id) for task in self.tasks)
        object.__setattr__(self, "tasks", tuple(tasks))

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """Every survey's lines, whole, in order."""
        return tuple(piece for task in self.tasks for piece in pieces_of(task))

    @property
    def lines(self) -> tuple[Segment, ...]:
        return tuple(piece.segment for piece in self.pieces)

    @cached_property
    def labels(self) -> dict[int, Label]:
        """By the id of the line."""
        return {label.id or 0: label for task in self.tasks for label, _ in task.labelled_lines()}

    def line_title(self, line: int) -> str:
        return self.labels.get(line, Label(line)).title

    @property
    def needs_current(self) -> bool:
        return any(task.needs_current for task in self.tasks)

    def marks(self, settings: Settings, variances: Mapping[int, Raster | None] = {}) -> dict[int, Mark]:
        """By the task's index, as `variances` are."""
        marks = (task.mark(settings, variances.get(number)) for number, task in enumerate(self.tasks))
        return {number: mark for number, mark in enumerate(marks) if mark}

    def goal_fields(self, make: Make) -> dict[str, Any]:
        """Of a Mission message, or of the goal of a RunMission action."""
        limit_s = float(self.time_limit_s) if math.isfinite(self.time_limit_s) else 0.0
        return {"tasks": [_task_to_ros(make, task) for task in self.tasks], "time_limit_s": limit_s}

    def to_ros(self, make: Make) -> Any:
        return make(self.ROS_TYPE, **self.goal_fields(make))

    @classmethod
    def from_ros(cls, goal: Any) -> Self:
        """Raises InputError, naming the task at fault."""
        tasks = []
        for number, task in enumerate(goal.tasks, start=1):
            try:
                tasks.append(_task_from_ros(task))
            except InputError as error:
                raise InputError(f"task {number}: {error}") from None
        return cls(tuple(tasks), goal.time_limit_s or math.inf)


@dataclass(frozen=True)
class Orders:
    """The mission in hand, told when it is started or read back after a restart."""

    time_s: float
    mission: Mission
    unattended: bool = False

    FRAME = MAP_FRAME


def pieces_of(task: Task) -> list[Piece]:
    return [Piece(label.id or 0, line, 0.0, line.length) for label, line in task.labelled_lines()]


def _registered(task: Task) -> Task:
    """Else it would come back from ROS, or from a file, as the kind that it is derived from."""
    if task.KIND not in KINDS or kind_named(task.KIND) is not type(task):
        raise InputError(
            f"{type(task).__name__} is not a registered kind of task; those are {', '.join(KINDS)}"
        )
    return task


def _id_giver(claimed: list[int], first: int) -> Callable[[int | None], int]:
    """The first to claim an id keeps it. A copy, or one that has none, is given a new one."""
    if not all(first <= one < _MAX_ID for one in claimed):
        raise InputError(f"an id must be from {first} to {_MAX_ID - 1}")
    unclaimed, fresh = set(claimed), count(max(claimed, default=first - 1) + 1)

    def settled(wanted: int | None) -> int:
        if wanted is None or wanted not in unclaimed:
            return next(fresh)
        unclaimed.remove(wanted)
        return wanted

    return settled


def _task_to_ros(make: Make, task: Task) -> Any:
    unused: dict[str, Any] = {name: [] for name in ("lines", "line_names", "point", "waypoints", "sample")}
    unused |= dict.fromkeys(("radius_m", "duration_s", "deadline_s", "heading"), 0.0)
    unused |= {"has_heading": False, "parameters": "", "line_ids": np.empty(0, np.uint32)}
    fields = unused | task.ros_fields(make)
    return make("trackline_interfaces/msg/Task", kind=task.ros_kind(), id=task.id, name=task.name, **fields)


def _task_from_ros(message: Any) -> Task:
    kinds = {kind.ros_kind(): kind for kind in map(kind_named, KINDS)}
    if message.kind not in kinds:
        raise InputError(f"the kind {message.kind[:40]!r} is not one of {', '.join(kinds)}")
    return replace(kinds[message.kind].from_ros_fields(message), id=int(message.id), name=message.name)


def _stored_task(task: Task) -> dict[str, Any]:
    return {"kind": _registered(task).KIND, "id": task.id, "name": task.name, **task.STORED.write(task)}


def _read_task(stored: Any) -> Task:
    own = dict(expect(dict, stored))
    shared = {"kind": TEXT, "id": INTEGER, "name": TEXT}
    kind, number, name = (read_at(key, form.read, own.pop(key, None)) for key, form in shared.items())
    return cast(Task, replace(kind_named(kind).STORED.read(own), id=number, name=name))


STORED_TASK = Form(_stored_task, _read_task)  # in the progress record and in a bag's setup alike


def task_from_version_1(stored: Any) -> Any:
    """As JSON. In version 1 of both, tasks and lines had no ids or names, and were known by their order."""
    added: dict[str, dict[str, Any]] = {"survey": {"labels": []}, "goto": {"heading": None}}
    return {"id": 0, "name": "", **added.get(str(expect(dict, stored).get("kind")), {}), **stored}
