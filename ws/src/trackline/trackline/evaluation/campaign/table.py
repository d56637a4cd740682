"""A campaign's results: one row for each run, and the CSV file of them."""

import csv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from trackline.evaluation.run.run_folder import exit_status
from trackline.evaluation.run.summary import Summary

VERSION = 1
RUNS = "runs"
UNREADABLE, CRASHED, NOT_RUN = "unreadable", "crashed", "not_run"

# Each column of figures, the way to it in a run's summary, and how a team's comes from those of its boats.
_FIGURES: dict[str, tuple[str, Callable[[list[float]], float]]] = {
    "duration_s": ("duration_s", max),
    "covered_share": ("coverage.share", min),
    "gap_m": ("coverage.gap_m", sum),
    "cross_track_rms_m": ("cross_track.rms_m", max),
    "cross_track_max_m": ("cross_track.max_m", max),
    "land_clearance_m": ("safety.land_clearance_m", min),
    "contact_clearance_m": ("safety.contact_clearance_m", min),
    "aground_s": ("safety.aground_s", sum),
    "inside_contact_s": ("safety.inside_contact_s", sum),
    "energy_wh": ("energy_wh", sum),
    "plans": ("planner.plans", sum),
    "achievable_plans": ("planner.achievable_plans", sum),
    "planner_mean_ms": ("planner.compute_ms.mean", fmean),
    "planner_max_ms": ("planner.compute_ms.max", max),
    "controller_mean_ms": ("controller.compute_ms.mean", fmean),
    "controller_mean_depth": ("controller.depth.mean", fmean),
}


@dataclass
class ResultRow:
    label: str
    source: Path
    seed: int
    outcome: str = NOT_RUN
    detail: str = "the campaign was interrupted"
    summary: Summary | None = None
    boats: Sequence[Summary] = ()  # of a team

    @property
    def folder(self) -> str:
        return f"{RUNS}/{self.label}/seed-{self.seed}"

    def finish(self, summary: Summary, boats: Sequence[Summary]) -> None:
        self.outcome, self.detail = summary["outcome"], summary["detail"]
        self.summary, self.boats = summary, boats

    def figure(self, column: str) -> float | None:
        """A team's own summary has only a few of the figures."""
        path, combined = _FIGURES[column]
        if (own := _figure_in(self.summary, path)) is not None:
            return own
        values = [value for boat in self.boats if (value := _figure_in(boat, path)) is not None]
        return round(combined(values), 5) if values else None


def _figure_in(summary: Summary | None, path: str) -> float | None:
    value: Any = summary
    for key in path.split("."):
        value = None if value is None else value.get(key)
    return value if isinstance(value, int | float) else None


def campaign_status(rows: Iterable[ResultRow]) -> int:
    """The worst of the runs' exit statuses; a run with no result has failed."""
    statuses = {1 if row.summary is None else exit_status(row.summary) for row in rows}
    return 1 if 1 in statuses else max(statuses)


def write_table(path: Path, rows: Sequence[ResultRow]) -> None:
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file)
        writer.writerow(["world", "seed", "outcome", *_FIGURES, "detail", "source", "folder", "version"])
        for row in rows:
            texts = map(_inert, (row.detail, str(row.source), row.folder if row.summary else ""))
            writer.writerow(
                [_inert(row.label), row.seed, row.outcome, *map(row.figure, _FIGURES), *texts, VERSION]
            )


def _inert(text: str) -> str:
    """Spreadsheets run a cell that begins like a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
