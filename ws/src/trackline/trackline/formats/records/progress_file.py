"""The progress record. docs/safety.md describes it for users."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter

from trackline.errors import InputError
from trackline.executive.progress import Progress, TaskProgress
from trackline.formats.records.record_file import read_record
from trackline.formats.records.state_folder import ENDED, PROGRESS, StateFolder
from trackline.formats.syntax.text import Place
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.messages import Event, Severity
from trackline.strict import Strict
from trackline.world.mission import Dock, GoTo, Hold, Mission, Survey, Task, Transit, Waypoints
from trackline.world.pieces import Gap, GapReason, Piece
from trackline.world.sampling.task import Sample

FORMAT, VERSION = "trackline progress", 1
_MAX_BYTES = 50_000_000

_Seconds = Annotated[float, Field(ge=0)]


class _Survey(Strict):
    kind: Literal["survey"] = "survey"
    lines: list[tuple[float, float, float, float]]


class _GoTo(Strict):
    kind: Literal["goto", "dock"]
    point: Point
    radius_m: float
    heading: float | None = None


class _Transit(Strict):
    kind: Literal["transit"] = "transit"
    point: Point
    radius_m: float
    deadline_s: float | None


class _Hold(Strict):
    kind: Literal["hold"] = "hold"
    point: Point | None
    duration_s: float


class _Waypoints(Strict):
    kind: Literal["waypoints"] = "waypoints"
    points: tuple[Point, ...]


class _Sample(Strict):
    kind: Literal["sample"] = "sample"
    sample: Sample


_Task = _Waypoints | _Sample | _Survey | _GoTo | _Transit | _Hold
_TASK: TypeAdapter[_Task] = TypeAdapter(Annotated[_Task, Field(discriminator="kind")])


class _Begun(Strict):
    given_up: list[tuple[int, float, float, GapReason]]
    failed: bool
    held_s: _Seconds
    place: Point | None
    passed: Annotated[int, Field(ge=0)] = 0
    waypoints: tuple[Point, ...] = ()
    sailed_m: Annotated[float, Field(ge=0)] = 0.0


class _Record(Strict):
    format: str = FORMAT
    version: int = VERSION
    origin: Point
    tasks: list[Annotated[_Task, Field(discriminator="kind")]]
    time_limit_s: float | None
    home: Point
    elapsed_s: _Seconds
    begun: list[_Begun]
    left: list[tuple[int, float, float]]
    left_at: Point


class ProgressFile:
    def __init__(self, folder: StateFolder, frame: LocalFrame) -> None:
        self._folder, self._origin = folder, (frame.latitude_deg, frame.longitude_deg)
        self._is_unusable = False

    def load(self) -> Progress | None:
        """Raises InputError for a record that cannot be used. That record is never overwritten."""
        if not self._folder.has(PROGRESS):
            return None
        path = self._folder.path / PROGRESS
        try:
            record = read_record(path, _Record, _MAX_BYTES)
            with Place(path).blamed():
                if record.origin != self._origin:
                    raise InputError(f"it is from a world with origin {record.origin}, not {self._origin}")
                return _progress(record)
        except InputError as error:
            self._is_unusable = True
            kept = self._folder.free_name(PROGRESS)
            raise InputError(f"{error}. It is left alone, and a new mission will move it to {kept}") from None

    def save(self, progress: Progress) -> None:
        if self._is_unusable and self._folder.has(PROGRESS):
            self._folder.move(PROGRESS, self._folder.free_name(PROGRESS))
        self._is_unusable = False
        self._folder.write(PROGRESS, _written(progress, self._origin).model_dump_json() + "\n")
        if progress.ended:
            self._folder.move(PROGRESS, ENDED)


class ProgressKeeper:
    """Without a folder it keeps nothing."""

    def __init__(self, folder: Path | None, frame: LocalFrame) -> None:
        self._file = None if folder is None else ProgressFile(StateFolder(folder), frame)
        self._is_failing = False

    def load(self, now: float) -> Progress | Event | None:
        """The mission to take up, or why that cannot be done."""
        try:
            return None if self._file is None else self._file.load()
        except InputError as error:
            return Event(now, Severity.ALARM, "progress_unusable", str(error))

    def save(self, now: float, progress: Progress) -> Event | None:
        """A full disk is told once, and does not stop the boat."""
        was_failing, self._is_failing = self._is_failing, False
        try:
            if self._file is not None:
                self._file.save(progress)
        except OSError as error:
            self._is_failing = True
            if not was_failing:
                return Event(now, Severity.ALARM, "progress_not_saved", f"progress cannot be saved: {error}")
        return None


def stored_task(task: Task) -> dict[str, Any]:
    """As JSON, for the progress record and a bag's setup alike."""
    return _written_task(task).model_dump(mode="json")


def read_task(stored: object) -> Task:
    """Raises ValueError."""
    return _task(_TASK.validate_python(stored))


def _written(progress: Progress, origin: Point) -> _Record:
    limit_s = progress.mission.time_limit_s
    return _Record(
        origin=origin,
        tasks=list(map(_written_task, progress.mission.tasks)),
        time_limit_s=limit_s if math.isfinite(limit_s) else None,
        home=progress.home,
        elapsed_s=max(progress.elapsed_s, 0.0),
        begun=[
            _Begun(
                given_up=[(*_span(gap.piece), gap.reason) for gap in task.given_up],
                failed=task.failed,
                held_s=task.held_s,
                place=task.place,
                passed=task.passed,
                waypoints=task.waypoints,
                sailed_m=task.sailed_m,
            )
            for task in progress.tasks
        ],
        left=list(map(_span, progress.left)),
        left_at=progress.left_at,
    )


def _span(piece: Piece) -> tuple[int, float, float]:
    return piece.line, piece.start_m, piece.end_m


def _written_task(task: Task) -> _Task:
    if isinstance(task, Waypoints):
        return _Waypoints(points=task.points)
    if isinstance(task, Sample):
        return _Sample(sample=task)
    if isinstance(task, Survey):
        return _Survey(lines=[(line.x0, line.y0, line.x1, line.y1) for line in task.lines])
    if isinstance(task, Transit):
        return _Transit(point=(task.x, task.y), radius_m=task.radius_m, deadline_s=task.deadline_s)
    if isinstance(task, GoTo):
        return _GoTo(
            kind="dock" if isinstance(task, Dock) else "goto",
            point=(task.x, task.y),
            radius_m=task.radius_m,
            heading=task.heading,
        )
    return _Hold(point=task.point, duration_s=task.duration_s)


def _task(task: _Task) -> Task:
    if isinstance(task, _Waypoints):
        return Waypoints(task.points)
    if isinstance(task, _Sample):
        return task.sample
    if isinstance(task, _Survey):
        return Survey(tuple(Segment(*line) for line in task.lines))
    if isinstance(task, _Transit):
        return Transit(*task.point, task.radius_m, task.deadline_s)
    if isinstance(task, _GoTo):
        return (Dock if task.kind == "dock" else GoTo)(*task.point, task.radius_m, heading=task.heading)
    return Hold(task.duration_s, task.point)


def _progress(record: _Record) -> Progress:
    limit_s = math.inf if record.time_limit_s is None else record.time_limit_s
    mission = Mission(tuple(map(_task, record.tasks)), limit_s)
    lines = mission.lines

    def piece(line: int, start_m: float, end_m: float) -> Piece:
        if not (0 <= line < len(lines) and 0 <= start_m <= end_m <= lines[line].length + 1e-6):
            raise InputError(
                f"the record is damaged: line {line + 1} has no part {start_m:g} m to {end_m:g} m"
            )
        return Piece(line, lines[line], start_m, end_m)

    if not 1 <= len(record.begun) <= len(mission.tasks):
        raise InputError(
            f"the record is damaged: {len(record.begun)} of {len(mission.tasks)} tasks are begun"
        )
    tasks = tuple(
        TaskProgress(
            tuple(Gap(piece(*gap[:3]), gap[3]) for gap in task.given_up),
            task.failed,
            task.held_s,
            task.place,
            task.passed,
            task.waypoints,
            task.sailed_m,
        )
        for task in record.begun
    )
    left = tuple(piece(*span) for span in record.left)
    return Progress(mission, record.home, record.elapsed_s, tasks, left, record.left_at)
