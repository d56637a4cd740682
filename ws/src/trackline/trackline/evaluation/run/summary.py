"""The verdict on a run and its figures, as stored in summary.json. docs/runs.md lists the fields."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.log.run_log import SILENCE_S, RunLog
from trackline.evaluation.measures import metrics
from trackline.evaluation.measures.arrivals import first_undone
from trackline.evaluation.measures.covering import MISSED, NOT_RECORDED, uncovered
from trackline.evaluation.measures.encounters import judge_encounters
from trackline.evaluation.measures.information import sampling
from trackline.messages import Outcome
from trackline.tasks.mission import Label
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import GapReason, Piece, split

VERSION = 1
_CUT_SHORT = "the recording ends before the mission did"
Summary = dict[str, Any]


class Assessment:
    """Everything measured from a log. The boat's own account gives only outcome, reasons and task times."""

    def __init__(self, log: RunLog) -> None:
        self.log, self.scenario, self.track = log, log.scenario, log.track()
        mission, site = self.scenario.mission, self.scenario.site
        self._rule = CoverageRule.exact(site.settings.survey)
        self._status = None if log.by_track_alone else log.status
        starts = None if log.by_track_alone else log.task_starts()
        self._uncovered = uncovered(self.track, mission, self._rule, starts)
        self.cross_track = metrics.cross_track(self.track, mission.lines, self._rule)
        self._from_odometry = log.is_from_odometry
        # A real boat does not meet its world file's traffic. What it tracked is padded, so is not scored.
        truth = self.scenario.conditions
        self.contacts = () if self._from_odometry else truth.contacts
        self.passages = (
            log.tracked_traffic() if self._from_odometry else [*truth.traffic.passages, *log.team()]
        )
        self._scored = [] if self._from_odometry else self.passages
        self.approaches, self._inside_s = metrics.approaches(self.track, self.contacts, self._scored)
        self._land_m, self._ashore_s = math.inf, 0.0
        if site.chart is not None:
            self._land_m, self._ashore_s = metrics.near_land(self.track, site.chart, site.vessel)

    @cached_property
    def gaps(self) -> list[tuple[Piece, str]]:
        missed = filter(self._rule.is_missed, self._uncovered)
        unexplained, explained = split(missed, self._status.gaps if self._status else ())
        gaps = [(gap.piece, gap.reason.value) for gap in explained]
        gaps += [(piece, self._unexplained) for piece in unexplained if self._rule.is_missed(piece)]
        return sorted(gaps, key=lambda gap: (gap[0].line, gap[0].start_m))

    @property
    def _unexplained(self) -> str:
        """The reason for a gap that the boat did not report."""
        outcome = None if self._status is None else self._status.outcome
        if outcome is None and self.log.is_cut_short:
            return NOT_RECORDED
        if outcome not in (Outcome.COMPLETE, Outcome.PARTIAL):
            return GapReason.NOT_SAILED.value
        return NOT_RECORDED if self._unrecorded_s else MISSED

    @cached_property
    def _unrecorded_s(self) -> float:
        """Time in the mission for which there is no track."""
        end_s = self.log.end_s - self.log.start_s if self.log.end_s < math.inf else self.track.t[-1]
        silences = np.diff(self.track.t, prepend=0.0, append=end_s)
        return float(silences[silences > SILENCE_S].sum())

    def summary(self, mode: str, seed: int | None) -> Summary:
        track, frame = self.track, self.scenario.site.frame
        outcome, detail = self._outcome()
        return {
            "version": VERSION,
            "name": self.scenario.name,
            "vessel": self.scenario.site.vessel.name,
            "mode": mode,
            "seed": seed,
            "judged_from": "odometry" if self._from_odometry else "truth",
            "origin": {"lat": frame.latitude_deg, "lon": frame.longitude_deg},
            "outcome": outcome.value,
            "detail": detail,
            "warnings": self._warnings(),
            "duration_s": _rounded(track.t[-1]),
            "distance_m": _rounded(np.hypot(np.diff(track.x), np.diff(track.y)).sum()),
            "energy_wh": None if self._from_odometry else _rounded(np.ptp(track.energy_j) / 3600.0),
            "coverage": self._coverage(),
            "gaps": [self._gap(piece, reason) for piece, reason in self.gaps],
            "cross_track": self._cross_track(),
            "safety": self._safety(),
            "encounters": self._encounters(),
            "sampling": self._sampling(),
            "planner": self._planner(),
            "controller": self._controller(),
            "events": self._events(),
        }

    def _outcome(self) -> tuple[Outcome, str]:
        status, track = self._status, self.track
        if track.aground.any():
            return Outcome.FAILED, f"the boat ran aground at {track.t[track.aground.argmax()]:.0f} s"
        if self.log.by_track_alone:
            return self._outcome_by_track()
        if status is not None and status.outcome is not None:
            if status.outcome == Outcome.COMPLETE and self._lacks_some_work():
                return Outcome.PARTIAL, "the boat reported every task done, but the recording lacks some"
            return status.outcome, status.detail
        if self.log.is_cut_short:
            return Outcome.ABORTED, _CUT_SHORT
        if status is None and not self.log.event_count:
            return Outcome.FAILED, "the mission never began"
        return Outcome.ABORTED, "the run stopped before the mission ended"

    def _lacks_some_work(self) -> bool:
        """A real boat's track also has holes where it lost its fix, which are no fault of the recording."""
        is_faulty = self.log.is_cut_short or self.log.has_holes or self.track.t[0] > SILENCE_S
        is_in_part = self._unrecorded_s > 0 and is_faulty
        return any(reason == NOT_RECORDED for _, reason in self.gaps) or (
            is_in_part and self._undone is not None
        )

    @cached_property
    def _undone(self) -> int | None:
        return first_undone(self.track, self.scenario.mission, self.scenario.site.settings)

    def _outcome_by_track(self) -> tuple[Outcome, str]:
        undone = self._undone
        if not self.gaps and undone is None:
            return Outcome.COMPLETE, "the track shows every task done"
        if self.log.is_cut_short:
            return Outcome.ABORTED, _CUT_SHORT
        if undone is None:
            return Outcome.PARTIAL, "the track leaves gaps"
        return Outcome.PARTIAL, f"the track does not show task {undone + 1} done"

    def _warnings(self) -> list[str]:
        warnings = [
            f"the boat was inside {approach.contact.name} for {approach.inside_s:.1f} s"
            for approach in self.approaches
            if approach.inside_s
        ]
        if self._from_odometry:
            warnings.append("judged from the boat's own odometry, with no check on contacts or energy")
        if self.track.t[0] > SILENCE_S:
            warnings.append(f"the recording begins {self.track.t[0]:.0f} s into the mission")
        elif self._unrecorded_s:
            warnings.append(f"there is no track for {self._unrecorded_s:.0f} s of the mission")
        if missed_m := sum(piece.length for piece, reason in self.gaps if reason == MISSED):
            warnings.append(
                f"the true track missed {missed_m:.1f} m of line that the boat counted as covered"
            )
        if self._ashore_s:
            warnings.append(f"part of the hull was over charted land for {self._ashore_s:.1f} s")
        if left_out := self.log.event_count - len(self.log.events()):
            warnings.append(f"{left_out} events from the middle of the run are only in the bag")
        return [*self.log.warnings, *warnings]

    def _coverage(self) -> Summary:
        lines = self.scenario.mission.lines
        total_m = sum(line.length for line in lines)
        covered_m = max(total_m - sum(piece.length for piece in self._uncovered), 0.0)
        return {
            "lines": len(lines),
            "total_m": _rounded(total_m),
            "covered_m": _rounded(covered_m),
            "share": _share(covered_m, total_m),
            "gap_m": _rounded(sum(piece.length for piece, _ in self.gaps)),
        }

    def _gap(self, piece: Piece, reason: str) -> Summary:
        name = self.scenario.mission.labels.get(piece.line, Label()).name
        return {
            "line": piece.line + 1,
            **({"name": name} if name else {}),
            "start_m": _rounded(piece.start_m),
            "end_m": _rounded(piece.end_m),
            "reason": reason,
            "from": self._position(*piece.segment.point(piece.start_m)),
            "to": self._position(*piece.segment.point(piece.end_m)),
        }

    def _position(self, x: float, y: float) -> Summary:
        latitude, longitude = self.scenario.site.frame.to_geographic(x, y)
        return {"x": _rounded(x), "y": _rounded(y), "lat": round(latitude, 8), "lon": round(longitude, 8)}

    def _cross_track(self) -> Summary:
        errors = np.abs(self.cross_track[np.isfinite(self.cross_track)])
        if not len(errors):
            return {"rms_m": None, "max_m": None}
        return {"rms_m": _rounded(np.sqrt(np.mean(errors**2))), "max_m": _rounded(errors.max())}

    def _safety(self) -> Summary:
        track = self.track
        contacts = [
            {
                "name": approach.contact.name,
                "clearance_m": _rounded(approach.distance_m),
                "t_s": _rounded(track.t[approach.row]),
                "inside_s": _rounded(approach.inside_s),
            }
            for approach in sorted(self.approaches, key=lambda approach: approach.distance_m)
        ]
        return {
            "land_clearance_m": None if self.scenario.site.chart is None else _rounded(self._land_m),
            "contact_clearance_m": contacts[0]["clearance_m"] if contacts else None,
            "aground_s": _rounded(track.time_where(track.aground)),
            "inside_contact_s": _rounded(self._inside_s),
            "contacts": contacts,
        }

    def _encounters(self) -> list[Summary]:
        judged = judge_encounters(self.track, self.contacts, self._scored, self.scenario.site.settings)
        return [encounter.as_json() for encounter in judged]

    def _sampling(self) -> list[Summary]:
        log = self.log
        plans = [] if log.by_track_alone else list(log.sample_plans.values())
        return sampling(self.scenario.mission, plans, log.events(), self.track, log.start_s)

    def _planner(self) -> Summary:
        compute_s, expansions, failed = self.log.planner_calls().T
        status = self.log.status
        plans, achievable = (status.plans, status.achievable_plans) if status else (0, 0)
        return {
            "calls": len(compute_s),
            "failures": int(failed.sum()),
            "plans": plans,
            "achievable_plans": achievable,
            "achievable_share": _share(achievable, plans),
            "compute_ms": _spread(1000.0 * compute_s),
            "expansions": _spread(expansions),
        }

    def _controller(self) -> Summary:
        compute_s, depth = self.log.controller_steps().T
        return {"steps": len(depth), "compute_ms": _spread(1000.0 * compute_s), "depth": _spread(depth)}

    def _events(self) -> list[Summary]:
        return [
            {
                "t_s": _rounded(max(event.time_s - self.log.start_s, 0.0)),
                "severity": event.severity.value,
                "code": event.code,
                "text": event.text,
            }
            for event in self.log.events()
        ]


def _rounded(value: float) -> float:
    return round(float(value), 3)


def _share(part: float, whole: float) -> float | None:
    return round(part / whole, 5) if whole else None


def _spread(values: Floats) -> Summary:
    measures: Summary = {"min": np.min, "mean": np.mean, "max": np.max}
    return {name: _rounded(measure(values)) if len(values) else None for name, measure in measures.items()}
