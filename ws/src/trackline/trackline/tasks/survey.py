"""Covering a survey's lines, and giving up those parts that the boat cannot get to."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import (
    Goal,
    GoalKind,
    PlanResult,
)
from trackline.ros_forms import Make
from trackline.settings import Settings
from trackline.stored import INTEGER, NUMBER, TEXT, Form, optional, record, sequence
from trackline.tasks.mission import FileForm, Label, Moved, Task, check_position
from trackline.tasks.work import Outset, StallWatch, TaskProgress, Warn, Work
from trackline.world.coverage import Coverage, CoverageRule
from trackline.world.pieces import MAX_LINES, MIN_LINE_M, Gap, GapReason, Piece, joined, split
from trackline.world.sampling.information import Raster

_FIRST_SURRENDER_M = 20.0
_SLIVER_M = 0.3
_UNJUDGED_S = 3.0  # how far behind the boat the end of what it has covered may lie
_LASTING_S = 5.0  # for which the planner must have found the rest blocked, before the survey ends on that
_ENDS = ("x0", "y0", "x1", "y1")


def check_line(line: Segment) -> None:
    check_position(line.x0, line.y0, line.x1, line.y1)
    if line.length == 0:
        raise InputError("the line has zero length")
    if line.length < MIN_LINE_M:
        raise InputError(f"the line is {line.length:.2g} m long; the shortest allowed is {MIN_LINE_M} m")


@dataclass(frozen=True)
class Survey(Task):
    """Cover these lines, in any order and either direction."""

    lines: tuple[Segment, ...]
    labels: tuple[Label, ...] = field(default=(), compare=False)  # one for each line, or none

    KIND = "survey"

    def __post_init__(self) -> None:
        if not 1 <= len(self.lines) <= MAX_LINES:
            raise InputError(f"a survey takes 1 to {MAX_LINES} lines, and this has {len(self.lines)}")
        if len(self.labels) not in (0, len(self.lines)):
            raise InputError("either every line has an id and a name, or none does")
        for line in self.lines:
            check_line(line)

    @classmethod
    def file_form(cls) -> FileForm:
        from trackline.formats.world.area import GivenSurvey, read_area
        from trackline.formats.world.places import Key, Places

        def read(places: Places, given: GivenSurvey, *keys: Key) -> object:
            """An area becomes a survey only once the chart has been read."""
            if given.area:
                return read_area(places, given.area, *keys, "area")
            lines = []
            for index, line in enumerate(given.lines or ()):
                at = (*keys, "lines", index)
                lines.append(
                    Segment(*places.point(line.start, *at, "from"), *places.point(line.end, *at, "to"))
                )
                with places.at(*at).blamed():
                    check_line(lines[-1])
            return cls(tuple(lines), tuple(Label(name=line.name or "") for line in given.lines or ()))

        return FileForm(GivenSurvey, read)

    def ros_fields(self, make: Make) -> dict[str, Any]:
        ends = ({name: float(getattr(line, name)) for name in _ENDS} for line in self.lines)
        return {
            "lines": [make("trackline_interfaces/msg/Segment", **line) for line in ends],
            "line_ids": np.array([label.id for label in self.labels], np.uint32),
            "line_names": [label.name for label in self.labels],
        }

    @classmethod
    def from_ros_fields(cls, message: Any) -> Self:
        lines = tuple(Segment(line.x0, line.y0, line.x1, line.y1) for line in message.lines)
        ids, names = (
            list(given) if len(given) == len(lines) else [None] * len(lines)
            for given in (message.line_ids, message.line_names)
        )
        pairs = zip(ids, names, strict=True)
        return cls(lines, tuple(Label(None if own is None else int(own), name or "") for own, name in pairs))

    def places(self) -> list[Point]:
        return [end for line in self.lines for end in ((line.x0, line.y0), (line.x1, line.y1))]

    def moved(self, moved: Moved) -> Self:
        return replace(self, lines=tuple(Segment(*moved(s.x0, s.y0), *moved(s.x1, s.y1)) for s in self.lines))

    def labelled_lines(self) -> list[tuple[Label, Segment]]:
        return list(zip(self.labels or [Label()] * len(self.lines), self.lines, strict=True))

    def with_line_ids(self, settled: Callable[[int | None], int]) -> Self:
        return replace(
            self, labels=tuple(Label(settled(own.id), own.name) for own, _ in self.labelled_lines())
        )

    def share(self, numbers: Sequence[int]) -> Self:
        """Only the lines at those places in its list, each still known as it was."""
        labels, lines = zip(*map(self.labelled_lines().__getitem__, numbers), strict=True)
        return replace(self, lines=lines, labels=labels)

    def mark(self, settings: Settings, variance: Raster | None) -> None:
        """Its lines are drawn as they are covered."""

    def begin(self, outset: Outset) -> Work:
        return SurveyWork(self, outset.coverage, outset.settings, outset.warn)


_LINE = Form(
    lambda line: [getattr(line, end) for end in _ENDS], lambda ends: Segment(*sequence(NUMBER, 4).read(ends))
)
_LABEL = record(Label, id=("id", optional(INTEGER)), name=("name", TEXT))
Survey.STORED = record(Survey, lines=("lines", sequence(_LINE)), labels=("labels", sequence(_LABEL)))


class SurveyWork(Work):
    def __init__(self, task: Survey, coverage: Coverage, settings: Settings, warn: Warn) -> None:
        self._titles = {label.id or 0: label.title for label in task.labels}
        self._coverage, self._settings, self._warn = coverage, settings, warn
        coverage.begin(self._titles)
        self._total_m = self._least_left_m = self._left_m()
        self._stall, self._exact = StallWatch(settings.executive), CoverageRule.exact(settings.survey)
        self._blocked: tuple[Gap, ...] = ()  # the planner's view, which may change: a moored boat can leave
        self._past_views: deque[tuple[float, tuple[Gap, ...]]] = deque()  # with their times
        self._given_up: list[Gap] = []
        self._warned: set[tuple[int, GapReason]] = set()
        self._surrender_m = _FIRST_SURRENDER_M

    def goal(self, start: TrackPoint) -> Goal:
        wanted = self._wanted(self._coverage.expected(start))
        return Goal(GoalKind.SURVEY, tuple(self._coverage.rule.worth_sailing(wanted, start)))

    def on_plan(self, result: PlanResult, boat: TrackPoint, dt: float) -> None:
        self._blocked, views = result.blocked, self._past_views
        views.append((boat.time_s, result.blocked))
        while len(views) > 1 and views[1][0] <= boat.time_s - _LASTING_S:
            views.popleft()
        for gap in result.blocked:
            if (gap.piece.line, gap.reason) not in self._warned and self._exact.is_missed(gap.piece):
                self._warned.add((gap.piece.line, gap.reason))
                self._warn("line_blocked", f"{self._describe(gap.piece)} cannot be sailed: {gap.reason}")
        if (left := self._left_m()) < self._least_left_m - 1.0:
            self._least_left_m, self._surrender_m = left, _FIRST_SURRENDER_M
            self._stall.reset()
        elif (reason := self._stall.check(result, dt)) and result.target is not None:
            self._give_up(result.target, reason, boat)

    def advance(self, boat: TrackPoint, dt: float) -> bool:
        is_missed = self._coverage.rule.is_missed
        missed = list(filter(is_missed, self._wanted(self._coverage.remaining())))
        if any(piece.length > _SLIVER_M for piece in split(missed, self._blocked)[0]):
            return False
        then_s, blocked_then = self._past_views[0] if self._past_views else (boat.time_s, ())
        if any(map(is_missed, split(missed, blocked_then if then_s <= boat.time_s - _LASTING_S else ())[0])):
            return False
        return all(piece.length <= _SLIVER_M for piece in split(self.goal(boat).pieces, self._blocked)[0])

    def progress(self) -> float:
        return 1.0 - self._left_m() / self._total_m if self._total_m else 1.0

    def fell_short(self) -> bool:
        return bool(self.gaps())

    def on_site_change(self) -> None:
        self._stall.reset()

    def interrupted(self) -> None:
        self._stall.reset()
        self._least_left_m = self._left_m()

    def resumed(self, left_at: Point) -> None:
        survey = self._settings.survey
        reach_m = survey.half_width_m + _UNJUDGED_S * self._settings.planner.speed_mps
        self._coverage.overlap(left_at, reach_m, survey.overlap_m)
        self.interrupted()

    def saved(self, is_over: bool) -> TaskProgress:
        return TaskProgress((*self._given_up, *(self._blocked if is_over else ())))

    def restore(self, saved: TaskProgress) -> None:
        self._given_up = list(saved.given_up)

    def gaps(self) -> list[Gap]:
        is_missed, gaps = self._coverage.rule.is_missed, []
        for piece in filter(is_missed, self._own(self._coverage.remaining())):
            free, barred = split([piece], [*self._given_up, *self._blocked])
            # Doubt is a reason to sail a gap again, not to report one that cannot be sailed.
            gaps += barred if self._exact.is_missed(piece) else []
            gaps += [Gap(part, GapReason.NOT_SAILED) for part in free if is_missed(part)]
        return joined(gaps)

    def _give_up(self, target: Piece, reason: GapReason, boat: TrackPoint) -> None:
        """Only the near end at first, since the trouble may be local; twice as much each time after."""
        lost = target
        if reason == GapReason.NO_PROGRESS and target.length > self._surrender_m:
            if target.segment.offsets(boat.x, boat.y)[0] < 0.5 * (target.start_m + target.end_m):
                lost = target.part(target.start_m, target.start_m + self._surrender_m)
            else:
                lost = target.part(target.end_m - self._surrender_m, target.end_m)
        self._given_up.append(Gap(lost, reason))
        self._surrender_m *= 2
        self._stall.reset()
        self._warn("gave_up", f"gave up {self._describe(lost)}: {reason}")

    def _own(self, pieces: list[Piece]) -> list[Piece]:
        return [piece for piece in pieces if piece.line in self._titles]

    def _wanted(self, pieces: list[Piece]) -> list[Piece]:
        return split(self._own(pieces), self._given_up)[0]

    def _left_m(self) -> float:
        return sum(piece.length for piece in self._own(self._coverage.remaining()))

    def _describe(self, piece: Piece) -> str:
        return f"line {self._titles.get(piece.line)} from {piece.start_m:.0f} m to {piece.end_m:.0f} m"
