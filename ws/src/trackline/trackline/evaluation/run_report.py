"""The report of one run: a single HTML file that needs no network."""

import numpy as np

from trackline.evaluation import page
from trackline.evaluation.page import Markup, section, tag
from trackline.evaluation.plots import time_plot
from trackline.evaluation.run_map import run_map
from trackline.evaluation.summary import Assessment, Summary
from trackline.evaluation.wording import amount, clock, percent, reason

_MAX_ROWS = 300
_MAX_ALERTS = 10


def run_report(run: Assessment, summary: Summary) -> str:
    seed = "" if summary["seed"] is None else f", seed {summary['seed']}"
    groundings = [summary["detail"]] if run.track.aground.any() else []
    return page.page(
        f"{summary['name']}: {summary['outcome']} - Trackline",
        tag("h1", summary["name"], page.badge(summary["outcome"])),
        tag("p", f"Trackline run of {summary['vessel']} ({summary['mode']}{seed}): {summary['detail']}."),
        page.alerts([*groundings, *summary["warnings"]][:_MAX_ALERTS]),
        _headlines(summary),
        section("Map", run_map(run)),
        _gaps(summary),
        *_plots(run, summary),
        _contacts(summary),
        _computing(summary),
        _events(summary),
    )


def _headlines(summary: Summary) -> Markup:
    coverage, error, safety = summary["coverage"], summary["cross_track"], summary["safety"]
    covered = f"{coverage['covered_m']:,.0f} of {coverage['total_m']:,.0f} m"
    aground, inside = amount(safety["aground_s"], "s aground"), amount(safety["inside_contact_s"], "s inside")
    return page.figures(
        ("Covered", percent(coverage["share"]), covered),
        ("Duration", clock(summary["duration_s"]), amount(summary["distance_m"], "m sailed", 0)),
        ("Cross-track RMS", amount(error["rms_m"], "m", 2), f"worst {amount(error['max_m'], 'm', 2)}"),
        ("Nearest land", amount(safety["land_clearance_m"], "m"), aground),
        ("Nearest contact", amount(safety["contact_clearance_m"], "m"), inside),
        ("Energy", amount(summary["energy_wh"], "Wh"), "drive and hotel load"),
    )


def _listing(title: str, headings: list[str], rows: list[list[object]]) -> Markup:
    if len(rows) > _MAX_ROWS:
        note = tag("em", f"{len(rows) - _MAX_ROWS} more are in summary.json")
        rows = [*rows[: _MAX_ROWS // 2], [note], *rows[-_MAX_ROWS // 2 :]]
    return page.listing(title, headings, rows)


def _gaps(summary: Summary) -> Markup:
    rows = [
        [
            gap["line"],
            amount(gap["start_m"], "m"),
            amount(gap["end_m"], "m"),
            f"{gap['from']['lat']:.6f}, {gap['from']['lon']:.6f}",
            reason(gap["reason"]),
        ]
        for gap in summary["gaps"]
    ]
    return _listing("Gaps", ["Line", "From", "To", "Begins at (lat, lon)", "Reason"], rows)


def _plots(run: Assessment, summary: Summary) -> list[Markup]:
    track, settings, plots = run.track, run.scenario.site.settings, []
    if np.isfinite(run.cross_track).any():
        title, half_m = "Cross-track error on the lines (m, starboard positive)", settings.survey.half_width_m
        reach = max(1.2 * summary["cross_track"]["max_m"], 0.1 * half_m)
        limits = (-half_m, half_m) if reach >= half_m else ()
        plots.append(section(title, time_plot(title, track.t, run.cross_track, (-reach, reach), *limits)))
    title, speeds = "Speed over the ground (m/s)", (0.0, settings.planner.speed_mps)
    return [*plots, section(title, time_plot(title, track.t, track.speed, speeds))]


def _contacts(summary: Summary) -> Markup:
    rows = [
        [one["name"], amount(one["clearance_m"], "m"), clock(one["t_s"]), amount(one["inside_s"], "s")]
        for one in summary["safety"]["contacts"]
    ]
    return _listing("Contacts", ["Name", "Nearest", "At", "Inside"], rows)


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
    rows = [
        [clock(event["t_s"]), page.badge(event["severity"]), event["text"]] for event in summary["events"]
    ]
    return _listing("Events", ["Time", "Severity", "Event"], rows)
