"""A campaign's results: one row for each run, and the CSV file of them."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from trackline.evaluation.run.run_folder import exit_status
from trackline.evaluation.run.summary import Summary

VERSION = 1
RUNS = "runs"
UNREADABLE, CRASHED, NOT_RUN = "unreadable", "crashed", "not_run"

# Each column of figures, and the way to it in a run's summary.
_FIGURES = {
    "duration_s": "duration_s",
    "covered_share": "coverage.share",
    "gap_m": "coverage.gap_m",
    "cross_track_rms_m": "cross_track.rms_m",
    "cross_track_max_m": "cross_track.max_m",
    "land_clearance_m": "safety.land_clearance_m",
    "contact_clearance_m": "safety.contact_clearance_m",
    "aground_s": "safety.aground_s",
    "inside_contact_s": "safety.inside_contact_s",
    "energy_wh": "energy_wh",
    "plans": "planner.plans",
    "achievable_plans": "planner.achievable_plans",
    "planner_mean_ms": "planner.compute_ms.mean",
    "planner_max_ms": "planner.compute_ms.max",
    "controller_mean_ms": "controller.compute_ms.mean",
    "controller_mean_depth": "controller.depth.mean",
}


@dataclass
class Row:
    label: str
    source: Path
    seed: int
    outcome: str = NOT_RUN
    detail: str = "the campaign was interrupted"
    summary: Summary | None = None

    @property
    def folder(self) -> str:
        return f"{RUNS}/{self.label}/seed-{self.seed}"

    def finish(self, summary: Summary) -> None:
        self.outcome, self.detail, self.summary = summary["outcome"], summary["detail"], summary

    def figure(self, column: str) -> float | None:
        value: Any = self.summary
        for key in _FIGURES[column].split("."):
            value = None if value is None else value[key]
        return value if isinstance(value, int | float) else None


def campaign_status(rows: Iterable[Row]) -> int:
    """The worst of the runs' exit statuses; a run with no result has failed."""
    statuses = {1 if row.summary is None else exit_status(row.summary) for row in rows}
    return 1 if 1 in statuses else max(statuses)


def write_table(path: Path, rows: Sequence[Row]) -> None:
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
