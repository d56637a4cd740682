"""What a replay writes: its result, every pair of commands, and a page that shows where they differ."""

import json
from pathlib import Path

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation import folders
from trackline.evaluation.pages import page
from trackline.evaluation.pages.map_view import WIDTH, View, scale_bar
from trackline.evaluation.pages.page import Markup, section, tag
from trackline.evaluation.pages.plots import time_plot
from trackline.evaluation.pages.wording import NONE, clock
from trackline.playback.comparison import COLUMNS, Comparison, Result

RESULT, COMMANDS, PAGE = _NAMES = ("replay.json", "replay.csv", "replay.html")
_MAX_ROWS = 300


def prepare(out: Path) -> None:
    """The names are not those of a run, so a run's own folder will do."""
    folders.claim(out, "replay", _NAMES)


def write(out: Path, comparison: Comparison, result: Result) -> None:
    rows = comparison.rows()
    folders.set_aside(out, _NAMES)
    with folders.writing_to(out):
        (out / RESULT).write_text(json.dumps(result, indent=2) + "\n", encoding="utf-8")
        np.savetxt(
            out / COMMANDS, rows, ["%.3f"] * 3 + ["%.6f"] * 4, ",", header=",".join(COLUMNS), comments=""
        )
        (out / PAGE).write_text(_page(comparison, rows, result), encoding="utf-8", errors="replace")


def headline(result: Result) -> str:
    within = f" by more than {result['tolerance']:g}" if result["tolerance"] else ""
    if not result["differing"]:
        verdict = f"none differs{within}" if within else "all are identical"
        return f"{result['name']}: {result['commands']:,} commands replayed, and {verdict}"
    first, count = (
        moment(result["stretches"][0]["start_s"]),
        f"{result['differing']:,} of {result['commands']:,}",
    )
    return f"{result['name']}: {count} commands differ{within}, from {first}"


def moment(time_s: float) -> str:
    return f"-{clock(-time_s)}" if time_s < -0.5 else clock(abs(time_s))


def stretch_cells(stretch: Result) -> list[str]:
    """When, where, and the largest changes of throttle and rudder."""
    place = stretch["from"]
    return [
        f"{moment(stretch['start_s'])} to {moment(stretch['end_s'])}",
        NONE if place is None else f"{place['lat']:.6f}, {place['lon']:.6f}",
        f"{stretch['throttle']['max']:.3g}",
        f"{stretch['rudder']['max']:.3g}",
    ]


def _page(comparison: Comparison, rows: Floats, result: Result) -> str:
    changes = ", ".join(f"{name}={value}" for name, value in result["changes"].items())
    stretches = [stretch_cells(stretch) for stretch in result["stretches"][:_MAX_ROWS]]
    events = [[moment(one["t_s"]), one["only_in"], one["text"]] for one in result["events"][:_MAX_ROWS]]
    refusals = [[moment(one["t_s"]), one["text"]] for one in result["refusals"][:_MAX_ROWS]]
    return page.page(
        f"{result['name']}: replay - Trackline",
        tag("h1", headline(result)),
        tag("p", f"Replayed with {changes or 'the recorded settings'}. {RESULT} has every difference."),
        page.alerts(result["warnings"]),
        *_map(comparison, rows, result),
        *_plots(rows[rows[:, 0] >= 0]),
        page.listing("Where commands differ", ["When", "From (lat, lon)", "Throttle", "Rudder"], stretches),
        page.listing("Events that differ", ["Time", "Only in the", "Event"], events),
        page.listing("Operator's commands that the replay refused", ["Time", "Why"], refusals),
    )


def _map(comparison: Comparison, rows: Floats, result: Result) -> list[Markup]:
    rows, chart = rows[np.isfinite(rows[:, 1])], comparison.setup.scenario.site.chart
    if not len(rows):
        return []
    view = View.around(rows[:, 1:3], chart)
    parts = (
        rows[(one["start_s"] - 0.2 <= rows[:, 0]) & (rows[:, 0] <= one["end_s"])]
        for one in result["stretches"]
    )
    picture = tag(
        "svg",
        view.background(chart),
        *(view.path(part[:, 1:3], "gap") for part in parts if len(part) > 1),
        view.path(rows[:, 1:3], "track"),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
        role="img",
        aria_label="Map of the replay",
    )
    keys = (("track", "Recorded track"), ("gap", "Commands differ"))
    return [section("Map", picture, page.legend((tag("path", d="M0,6H26", class_=s), t) for s, t in keys))]


def _plots(rows: Floats) -> list[Markup]:
    titles = {"Throttle, replayed less recorded": 5, "Rudder, replayed less recorded": 6}
    return [
        section(title, time_plot(title, rows[:, 0], rows[:, column] - rows[:, column - 2], (-0.1, 0.1)))
        for title, column in (titles.items() if len(rows) else ())
    ]
