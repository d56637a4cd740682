"""The report of one run: a single HTML file that needs no network."""

import base64
import json
import math
from collections.abc import Sequence
from importlib.resources import files

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.log.run_log import SILENCE_S
from trackline.evaluation.pages import page
from trackline.evaluation.pages.map_view import View
from trackline.evaluation.pages.page import Markup, section, tag
from trackline.evaluation.pages.wording import amount, clock, percent, reason
from trackline.evaluation.run.gap_file import GAPS, gap_file
from trackline.evaluation.run.map import run_map, view_of
from trackline.evaluation.run.motion import RunMotion
from trackline.evaluation.run.plots import Series, plot_section, series_of
from trackline.evaluation.run.summary import Assessment, Summary
from trackline.messages import Severity

_RATES = (1, 5, 20, 60, 300, 1200)
_WHOLE_RUN_S = 60.0  # the first rate offered plays it in about this long
_MAX_ROWS = 300
_MAX_ALERTS = 10
_GRAVITY = (Severity.ALARM, Severity.WARNING, Severity.INFO)
_MAX_DOWNLOAD = 1_500_000  # bytes


def player(motion: RunMotion, view: View, series: Sequence[Series]) -> Markup:
    """Hidden until the script runs."""
    duration_s = math.ceil(10 * float(motion.run.track.t[-1]) - 1e-6) / 10
    usual = next((rate for rate in _RATES if duration_s / rate <= _WHOLE_RUN_S), _RATES[-1])
    rates = (
        tag(
            "option",
            f"{rate}\N{MULTIPLICATION SIGN}",
            value=rate,
            **({"selected": ""} if rate == usual else {}),
        )
        for rate in _RATES
    )
    return tag(
        "section",
        tag("button", "Play", id="play"),
        tag("input", id="time", type="range", min=0, max=duration_s, step=0.1, value=0, aria_label="Time"),
        tag("output", id="clock", aria_live="off"),
        tag("select", *rates, id="rate", aria_label="Speed of play"),
        tag("button", "Whole run", id="whole"),
        tag("p", id="latest"),
        id="player",
        hidden="",
        data_run=json.dumps(_data(motion, view, series), separators=(",", ":"), allow_nan=False),
    )


def seek(time_s: float) -> Markup:
    """A time that moves the slider there."""
    return tag("button", clock(time_s), class_="seek", value=float(time_s))


def _data(motion: RunMotion, view: View, series: Sequence[Series]) -> dict[str, object]:
    track = motion.run.track
    boat = np.column_stack([track.t, track.x, track.y, np.unwrap(np.nan_to_num(track.yaw))])[motion.rows]
    return {
        "boat": _poses(view, boat),
        "traffic": [_poses(view, vessel.poses) for vessel in motion.vessels],
        "readings": [_numbers(one.at(boat[:, 0]), one.digits) for one in series],
        "outage_s": SILENCE_S + motion.step_s,
    }


def _poses(view: View, poses: Floats) -> dict[str, list[float | None]]:
    x, y = view.pixels(poses[:, 1:3]).T
    turn = -np.degrees(poses[:, 3])
    return {
        "t": _numbers(poses[:, 0], 2),
        "x": _numbers(x, view.digits),
        "y": _numbers(y, view.digits),
        "turn": _numbers(turn, 1),
    }


def _numbers(values: Floats, digits: int) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.round(digits).tolist()]


def run_report(run: Assessment, summary: Summary) -> str:
    seed = "" if summary["seed"] is None else f", seed {summary['seed']}"
    groundings = [summary["detail"]] if run.track.aground.any() else []
    motion, view = RunMotion(run), view_of(run)
    series = series_of(motion)
    return page.page(
        f"{summary['name']}: {summary['outcome']} - Trackline",
        tag("h1", summary["name"], page.badge(summary["outcome"])),
        tag("p", f"Trackline run of {summary['vessel']} ({summary['mode']}{seed}): {summary['detail']}."),
        page.alerts([*groundings, *summary["warnings"]][:_MAX_ALERTS]),
        _headlines(summary),
        player(motion, view, series),
        section("Map", run_map(motion, view)),
        _gaps(run, summary),
        *(plot_section(motion, one) for one in series),
        _contacts(summary),
        _encounters(summary),
        _samples(summary),
        _computing(summary),
        tag("div", _events(summary), id="events"),
        style=_asset("run.css"),
        script=_asset("map.js") + _asset("player.js"),
    )


def _asset(name: str) -> str:
    return (files("trackline.evaluation.run") / "assets" / name).read_text(encoding="utf-8")


def _headlines(summary: Summary) -> Markup:
    coverage, error, safety = summary["coverage"], summary["cross_track"], summary["safety"]
    covered = f"{coverage['covered_m']:,.0f} of {coverage['total_m']:,.0f} m"
    aground, inside = amount(safety["aground_s"], "s aground"), amount(safety["inside_contact_s"], "s inside")
    used_wh = summary["energy_wh"]
    energy = amount(used_wh, "Wh") if (used_wh or 0) < 1000 else amount(used_wh / 1000, "kWh", 2)
    return page.figures(
        ("Covered", percent(coverage["share"]), covered),
        ("Duration", clock(summary["duration_s"]), amount(summary["distance_m"], "m sailed", 0)),
        ("Cross-track RMS", amount(error["rms_m"], "m", 2), f"worst {amount(error['max_m'], 'm', 2)}"),
        ("Nearest land", amount(safety["land_clearance_m"], "m"), aground),
        ("Nearest contact", amount(safety["contact_clearance_m"], "m"), inside),
        ("Energy", energy, "drive and hotel load"),
    )


def _listing(title: str, headings: list[str], rows: list[list[object]], *lead: object) -> Markup:
    if len(rows) > _MAX_ROWS:
        rows = [*rows[: _MAX_ROWS // 2], [_more(len(rows))], *rows[-_MAX_ROWS // 2 :]]
    return page.listing(title, headings, rows, *lead)


def _more(count: int) -> Markup:
    return tag("em", f"{count - _MAX_ROWS} more are in summary.json")


def _gaps(run: Assessment, summary: Summary) -> Markup:
    rows = [
        [
            gap.get("name", gap["line"]),
            amount(gap["start_m"], "m"),
            amount(gap["end_m"], "m"),
            f"{gap['from']['lat']:.6f}, {gap['from']['lon']:.6f}",
            reason(gap["reason"]),
        ]
        for gap in summary["gaps"]
    ]
    return _listing("Gaps", ["Line", "From", "To", "Begins at (lat, lon)", "Reason"], rows, _download(run))


def _download(run: Assessment) -> Markup:
    content = gap_file(run).encode()
    if len(content) > _MAX_DOWNLOAD:
        return tag("p", f"There are too many to download from this page. They are in {GAPS}, beside it.")
    link = "data:application/geo+json;base64," + base64.b64encode(content).decode()
    return tag("a", "Download as GeoJSON, to sail next", href=link, download=GAPS, class_="download")


def _contacts(summary: Summary) -> Markup:
    rows = [
        [one["name"], amount(one["clearance_m"], "m"), seek(one["t_s"]), amount(one["inside_s"], "s")]
        for one in summary["safety"]["contacts"]
    ]
    return _listing("Contacts", ["Name", "Nearest", "At", "Inside"], rows)


def _encounters(summary: Summary) -> Markup:
    rows: list[list[object]] = [
        [
            seek(one["start_s"]),
            one["contact"],
            _words(one["situation"]),
            _words(one["action"]),
            f"{amount(one['closest_m'], 'm')} to {one['side']}",
            _rules_kept(one),
        ]
        for one in summary["encounters"]
    ]
    return _listing("Encounters", ["Began", "Contact", "Situation", "Action", "Passed", "Rules"], rows)


def _rules_kept(encounter: Summary) -> str:
    if encounter["breaches"]:
        return tag("b", _words(", ".join(encounter["breaches"])), class_="breach")
    return "gave way to another" if encounter["rules_conflict"] else "kept"


def _samples(summary: Summary) -> Markup:
    rows = [
        [
            one["task"],
            f"{one['sailed_m']:,.0f} of {one['budget_m']:,.0f} m",
            *(
                percent(one[name] / one["available"] if one["available"] else None)
                for name in ("planned", "gathered")
            ),
        ]
        for one in summary["sampling"]
    ]
    return _listing("Samples", ["Task", "Sailed", "Information planned", "Gathered"], rows)


def _words(code: str) -> str:
    return code.replace("_", " ")


def _computing(summary: Summary) -> Markup:
    planner, controller = summary["planner"], summary["controller"]
    plans = (
        f"{percent(planner['achievable_share'])} of {planner['plans']:,} plans achievable; "
        f"{planner['failures']:,} calls failed"
    )
    depth = (
        f"mean depth {amount(controller['depth']['mean'])}, least {amount(controller['depth']['min'], '', 0)}"
    )
    rows: list[list[object]] = [
        [name, f"{calls:,}", amount(spread["mean"], "ms", 2), amount(spread["max"], "ms", 2), note]
        for name, calls, spread, note in (
            ("Planner", planner["calls"], planner["compute_ms"], plans),
            ("Controller", controller["steps"], controller["compute_ms"], depth),
        )
    ]
    return _listing("Computing", ["Part", "Calls", "Mean", "Longest", "Result"], rows)


def _events(summary: Summary) -> Markup:
    """Where there are too many, the gravest are kept, and of those the first and the last."""
    events = summary["events"]
    ranked = sorted(
        range(len(events)), key=lambda n: (_GRAVITY.index(events[n]["severity"]), min(n, len(events) - n))
    )
    kept = (events[n] for n in sorted(ranked[:_MAX_ROWS]))
    rows = [[seek(event["t_s"]), page.badge(event["severity"]), event["text"]] for event in kept]
    note = tag("p", _more(len(events))) if len(events) > _MAX_ROWS else ""
    return _listing("Events", ["Time", "Severity", "Event"], rows, note)
