"""What a team's run leaves beside the run folders of its boats: one summary, and one report."""

import json
from collections.abc import Mapping
from itertools import cycle
from pathlib import Path

import numpy as np

from trackline.evaluation import folders
from trackline.evaluation.pages import page
from trackline.evaluation.pages.map_view import WIDTH, View, scale_bar
from trackline.evaluation.pages.page import Markup, tag
from trackline.evaluation.pages.wording import amount, clock, percent
from trackline.evaluation.run import run_folder
from trackline.evaluation.run.summary import VERSION, Summary
from trackline.messages import Outcome
from trackline.scenario import Scenario

_WORST_FIRST = (Outcome.FAILED, Outcome.ABORTED, Outcome.PARTIAL, Outcome.COMPLETE)
_COLOURS = ("#123f75", "#c2410c", "#7e22ce", "#0f766e", "#be123c", "#4d7c0f")
_KEPT = ("outcome", "detail", "duration_s", "energy_wh", "coverage")


def write(out: Path, scenario: Scenario) -> Summary | None:
    """Nothing without a team, or unless every boat's folder has been written."""
    if not (scenario.team and all((out / boat.name / run_folder.REPORT).exists() for boat in scenario.team)):
        return None
    boats = {
        boat.name: json.loads((out / boat.name / run_folder.SUMMARY).read_text(encoding="utf-8"))
        for boat in scenario.team
    }
    summary = summary_of(scenario.name, boats)
    with folders.writing_to(out):
        (out / run_folder.SUMMARY).write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")
        (out / run_folder.REPORT).write_text(_report(out, scenario, summary), "utf-8", errors="replace")
    return summary


def summary_of(name: str, boats: Mapping[str, Summary]) -> Summary:
    worst = min(boats, key=lambda boat: _WORST_FIRST.index(boats[boat]["outcome"]))
    outcome, detail = boats[worst]["outcome"], boats[worst]["detail"]
    coverage = {
        key: round(sum(boat["coverage"][key] for boat in boats.values()), 3)
        for key in ("lines", "total_m", "covered_m", "gap_m")
    }
    share = round(coverage["covered_m"] / coverage["total_m"], 5) if coverage["total_m"] else None
    return {
        "version": VERSION,
        "name": name,
        "outcome": outcome,
        "detail": detail if outcome == Outcome.COMPLETE else f"{worst}: {detail}",
        "warnings": [f"{boat}: {text}" for boat, own in boats.items() for text in own["warnings"]],
        "duration_s": max(boat["duration_s"] for boat in boats.values()),
        "coverage": coverage | {"share": share},
        "gaps": [{"boat": boat, **gap} for boat, own in boats.items() for gap in own["gaps"]],
        "boats": {
            boat: {key: own[key] for key in _KEPT} | {"clearance_m": own["safety"]["contact_clearance_m"]}
            for boat, own in boats.items()
        },
    }


def _report(out: Path, scenario: Scenario, summary: Summary) -> str:
    rows = [
        (
            tag("a", name, href=f"{name}/{run_folder.REPORT}"),
            page.badge(boat["outcome"]),
            clock(boat["duration_s"]),
            boat["coverage"]["lines"],
            percent(boat["coverage"]["share"]),
            amount(boat["energy_wh"], "Wh"),
            amount(boat["clearance_m"], "m"),
        )
        for name, boat in summary["boats"].items()
    ]
    covered = percent(summary["coverage"]["share"])
    return page.page(
        scenario.name,
        tag("h1", scenario.name, page.badge(summary["outcome"])),
        tag(
            "p", f"{len(rows)} boats covered {covered} in {clock(summary['duration_s'])}: {summary['detail']}"
        ),
        page.alerts(summary["warnings"]),
        page.section("Tracks", _map(out, scenario, summary)),
        page.listing(
            "Boats", ("Boat", "Outcome", "Time", "Lines", "Covered", "Energy", "Nearest vessel"), rows
        ),
    )


def _map(out: Path, scenario: Scenario, summary: Summary) -> Markup:
    tracks = {
        name: np.loadtxt(out / name / run_folder.TRACK, delimiter=",", skiprows=1, usecols=(1, 2), ndmin=2)
        for name in summary["boats"]
    }
    lines = [[(line.x0, line.y0), (line.x1, line.y1)] for line in scenario.mission.lines]
    gaps = [[(gap[end]["x"], gap[end]["y"]) for end in ("from", "to")] for gap in summary["gaps"]]
    view = View.around(np.vstack([*tracks.values(), *lines]), scenario.site.chart)
    inks = dict(
        zip(tracks, (f"stroke: {colour}; stroke-width: 1.5" for colour in cycle(_COLOURS)), strict=False)
    )
    picture = tag(
        "svg",
        view.background(scenario.site.chart),
        *(view.path(line, "line") for line in lines),
        *(view.path(gap, "gap") for gap in gaps),
        *(tag("g", view.path(track, ""), style=inks[name]) for name, track in tracks.items()),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
    )
    keys = ((tag("path", d="M0,6H26", style=ink), name) for name, ink in inks.items())
    return page.join([picture, page.legend(keys)])
