"""The verdict on a run and its figures, as stored in summary.json. docs/runs.md lists the fields."""

from functools import cached_property
from typing import Any

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation import metrics
from trackline.evaluation.run_log import RunLog
from trackline.messages import Outcome
from trackline.scenario import Conditions
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import GapReason, Piece, split

VERSION = 1
_LATE_S = 3.0
Summary = dict[str, Any]
MISSED = "missed"  # the reason for a gap that the boat believed it had covered


class Assessment:
    """Everything measured from a log. The boat's own account is used only for outcome and reasons."""

    def __init__(self, log: RunLog) -> None:
        self.log, self.scenario, self.track = log, log.scenario, log.track()
        lines = self.scenario.mission.lines
        self._rule = CoverageRule.exact(self.scenario.site.settings.survey)
        self._uncovered = metrics.uncovered(self.track, lines, self._rule)
        self.cross_track = metrics.cross_track(self.track, lines, self._rule)
        self._from_odometry = log.is_from_odometry
        # A real boat does not meet the traffic that its world file has for the simulator.
        truth = Conditions(0.0, 0.0, 0.0) if self._from_odometry else self.scenario.conditions
        self.approaches, self._inside_s = metrics.approaches(
            self.track, truth.contacts, truth.traffic.passages
        )

    @cached_property
    def gaps(self) -> list[tuple[Piece, str]]:
        status = self.log.status
        finished = status is not None and status.outcome in (Outcome.COMPLETE, Outcome.PARTIAL)
        missed = filter(self._rule.is_missed, self._uncovered)
        unexplained, explained = split(missed, status.gaps if status else ())
        gaps = [(gap.piece, gap.reason.value) for gap in explained]
        reason = MISSED if finished else GapReason.NOT_SAILED.value
        gaps += [(piece, reason) for piece in unexplained if self._rule.is_missed(piece)]
        return sorted(gaps, key=lambda gap: (gap[0].line, gap[0].start_m))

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
            "planner": self._planner(),
            "controller": self._controller(),
            "events": self._events(),
        }

    def _outcome(self) -> tuple[Outcome, str]:
        status = self.log.status
        if self.track.aground.any():
            return (
                Outcome.FAILED,
                f"the boat ran aground at {self.track.t[self.track.aground.argmax()]:.0f} s",
            )
        if status is None and not self.log.events():
            return Outcome.FAILED, "the mission never began"
        if status is None or status.outcome is None:
            return Outcome.ABORTED, "the run stopped before the mission ended"
        return status.outcome, status.detail

    def _warnings(self) -> list[str]:
        warnings = [
            f"the boat was inside {approach.contact.name} for {approach.inside_s:.1f} s"
            for approach in self.approaches
            if approach.inside_s
        ]
        if self._from_odometry:
            warnings.append("judged from the boat's own odometry, with no check on contacts or energy")
        if self.track.t[0] > _LATE_S:
            warnings.append(f"the recording begins {self.track.t[0]:.0f} s into the mission")
        elif missed_m := sum(piece.length for piece, reason in self.gaps if reason == MISSED):
            warnings.append(
                f"the true track missed {missed_m:.1f} m of line that the boat counted as covered"
            )
        site = self.scenario.site
        if site.chart is not None and (
            ashore_s := metrics.hull_ashore_s(self.track, site.chart, site.vessel)
        ):
            warnings.append(f"part of the hull was over charted land for {ashore_s:.1f} s")
        return warnings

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
        return {
            "line": piece.line + 1,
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
        chart, track = self.scenario.site.chart, self.track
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
            "land_clearance_m": None if chart is None else _rounded(metrics.land_clearance(track, chart)),
            "contact_clearance_m": contacts[0]["clearance_m"] if contacts else None,
            "aground_s": _rounded(track.time_where(track.aground)),
            "inside_contact_s": _rounded(self._inside_s),
            "contacts": contacts,
        }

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
