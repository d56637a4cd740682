"""The progress record. docs/safety.md describes it for users."""

import json
import math
from pathlib import Path
from typing import Any

from trackline.errors import InputError
from trackline.executive.progress import Progress
from trackline.formats.records.record_file import read_stored
from trackline.formats.records.state_folder import ENDED, PROGRESS, StateFolder
from trackline.geometry.frame import LocalFrame
from trackline.messages import Event, Severity
from trackline.stored import FLAG, INTEGER, NUMBER, POINT, Form, expect, optional, read_at, record, sequence
from trackline.tasks.mission import STORED_TASK, Mission, task_from_version_1
from trackline.tasks.work import TaskProgress
from trackline.world.pieces import Gap, GapReason, Piece

FORMAT, VERSION = "trackline progress", 2
_MAX_BYTES = 50_000_000
_TASKS = sequence(STORED_TASK)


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
            readers = {1: lambda stored: self._read(_from_version_1(stored)), VERSION: self._read}
            return read_stored(path, FORMAT, readers, _MAX_BYTES)
        except InputError as error:
            self._is_unusable = True
            kept = self._folder.free_name(PROGRESS)
            raise InputError(f"{error}. It is left alone, and a new mission will move it to {kept}") from None

    def save(self, progress: Progress) -> None:
        if self._is_unusable and self._folder.has(PROGRESS):
            self._folder.move(PROGRESS, self._folder.free_name(PROGRESS))
        self._is_unusable = False
        limit_s = progress.mission.time_limit_s
        content = {
            "format": FORMAT,
            "version": VERSION,
            "origin": self._origin,
            "tasks": _TASKS.write(progress.mission.tasks),
            "time_limit_s": limit_s if math.isfinite(limit_s) else None,
            **_progress_form(progress.mission).write(progress),
        }
        self._folder.write(PROGRESS, json.dumps(content, separators=(",", ":")) + "\n")
        if progress.ended:
            self._folder.move(PROGRESS, ENDED)

    def _read(self, stored: dict[str, Any]) -> Progress:
        if (origin := read_at("origin", POINT.read, stored.pop("origin", None))) != self._origin:
            raise InputError(f"it is from a world with origin {origin}, not {self._origin}")
        limit_s = read_at("time_limit_s", optional(NUMBER).read, stored.pop("time_limit_s", "nothing"))
        tasks = read_at("tasks", _TASKS.read, stored.pop("tasks", None))
        mission = Mission(tasks, math.inf if limit_s is None else limit_s)
        progress: Progress = _progress_form(mission).read(stored)
        if not 1 <= len(progress.tasks) <= len(tasks):
            raise ValueError(f"{len(progress.tasks)} of {len(tasks)} tasks are begun")
        return progress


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


def _from_version_1(stored: dict[str, Any]) -> dict[str, Any]:
    """Its lines were numbered in order, as a new mission's ids are. The earliest records lack three keys."""
    tasks, begun = (
        read_at(key, lambda given: expect(list, given), stored.get(key)) for key in ("tasks", "begun")
    )
    begun = [{"passed": 0, "waypoints": [], "sailed_m": 0.0} | task for task in begun]
    return stored | {"tasks": list(map(task_from_version_1, tasks)), "begun": begun}


def _amount(form: Form) -> Form:
    def read(stored: Any) -> Any:
        if not 0 <= (amount := form.read(stored)) < math.inf:
            raise ValueError(f"it cannot be {amount}")
        return amount

    return Form(lambda amount: form.write(max(amount, 0)), read)


def _progress_form(mission: Mission) -> Form:
    """A piece is the id of its line, and its two ends along that. A gap has its reason as well."""
    wholes = {whole.line: whole for whole in mission.pieces}

    def read_piece(stored: Any) -> Piece:
        line, (start_m, end_m) = INTEGER.read(expect(list, stored)[0]), POINT.read(stored[1:])
        if not (line in wholes and 0 <= start_m <= end_m <= wholes[line].end_m + 1e-6):
            raise ValueError(f"line {mission.line_title(line)} has no part {start_m:g} m to {end_m:g} m")
        return wholes[line].part(start_m, end_m)

    piece = Form(lambda part: [part.line, part.start_m, part.end_m], read_piece)
    gap = Form(
        lambda one: [*piece.write(one.piece), one.reason], lambda s: Gap(read_piece(s[:3]), GapReason(s[3]))
    )
    begun = record(
        TaskProgress,
        given_up=("given_up", sequence(gap)),
        failed=("failed", FLAG),
        held_s=("held_s", _amount(NUMBER)),
        place=("place", optional(POINT)),
        passed=("passed", _amount(INTEGER)),
        waypoints=("waypoints", sequence(POINT)),
        sailed_m=("sailed_m", _amount(NUMBER)),
    )
    return record(
        lambda **fields: Progress(mission, **fields),
        home=("home", POINT),
        elapsed_s=("elapsed_s", _amount(NUMBER)),
        tasks=("begun", sequence(begun)),
        left=("left", sequence(piece)),
        left_at=("left_at", POINT),
    )
