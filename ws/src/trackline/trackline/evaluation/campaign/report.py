"""The report of a campaign, which links to the report of each run."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from statistics import fmean
from urllib.parse import quote

from trackline.evaluation.campaign.table import ResultRow
from trackline.evaluation.pages import page
from trackline.evaluation.pages.page import Markup, listing, tag
from trackline.evaluation.pages.wording import NONE, amount, clock, percent
from trackline.evaluation.run.run_folder import REPORT
from trackline.messages import Outcome

_HEADINGS = ["Duration", "Covered", "Cross-track RMS", "Nearest land", "Nearest contact", "Inside contacts"]


def campaign_report(rows: Sequence[ResultRow], overrides: Mapping[str, object]) -> str:
    worlds = [list(group) for _, group in groupby(rows, lambda row: row.label)]
    changed = ", ".join(f"{name}={value}" for name, value in overrides.items())
    troubled = [row for row in rows if row.outcome != Outcome.COMPLETE or _warnings(row)]
    by_world = [[runs[0].label, _outcomes(runs), *_figures(runs)] for runs in worlds]
    return page.page(
        "Trackline campaign",
        tag("h1", "Trackline campaign"),
        tag("p", f"Worlds: {len(worlds)}. Runs: {tally(rows)}.", f" With {changed}." if changed else ""),
        page.alerts(dangers(rows)),
        _headlines(rows),
        listing("Runs to look at", ["Run", "Outcome", "Why"], [_trouble(row) for row in troubled]),
        listing(
            "By world: mean duration, and the worst of the rest", ["World", "Runs", *_HEADINGS], by_world
        ),
        listing(
            "Every run",
            ["Run", "Outcome", *_HEADINGS],
            [[_link(row), page.badge(row.outcome), *_figures([row])] for row in rows],
        ),
    )


def tally(rows: Sequence[ResultRow]) -> str:
    counts = Counter(row.outcome.replace("_", " ") for row in rows)
    return ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())


def dangers(rows: Sequence[ResultRow]) -> list[str]:
    kinds = {"aground_s": "ran aground", "inside_contact_s": "went inside a contact"}
    counts = {text: sum(bool(row.figure(column)) for row in rows) for column, text in kinds.items()}
    return [f"{count} of {len(rows)} runs {text}" for text, count in counts.items() if count]


def _over(rows: Sequence[ResultRow], column: str, measure: Callable[[list[float]], float]) -> float | None:
    values = [value for row in rows if (value := row.figure(column)) is not None]
    return measure(values) if values else None


def _headlines(rows: Sequence[ResultRow]) -> Markup:
    plans, achievable = _over(rows, "plans", sum) or 0, _over(rows, "achievable_plans", sum) or 0
    longest = amount(_over(rows, "planner_max_ms", max), "ms")
    return page.figures(
        ("Complete", f"{sum(row.outcome == Outcome.COMPLETE for row in rows)} of {len(rows)}", "runs"),
        ("Sailed", clock(_over(rows, "duration_s", sum) or 0), "in all"),
        ("Achievable", percent(achievable / plans if plans else None), f"of {plans:,} plans"),
        ("Planning call", amount(_over(rows, "planner_mean_ms", fmean), "ms"), f"longest {longest}"),
        ("Controller step", amount(_over(rows, "controller_mean_ms", fmean), "ms", 2), "mean of the runs"),
    )


def _figures(rows: Sequence[ResultRow]) -> list[object]:
    duration_s = _over(rows, "duration_s", fmean)
    return [
        NONE if duration_s is None else clock(duration_s),
        percent(_over(rows, "covered_share", min)),
        amount(_over(rows, "cross_track_rms_m", max), "m", 2),
        amount(_over(rows, "land_clearance_m", min), "m"),
        amount(_over(rows, "contact_clearance_m", min), "m"),
        amount(_over(rows, "inside_contact_s", max), "s"),
    ]


def _outcomes(rows: Sequence[ResultRow]) -> Markup:
    counts = Counter(row.outcome for row in rows)
    return page.join(part for outcome, n in counts.most_common() for part in (f" {n} ", page.badge(outcome)))


def _warnings(row: ResultRow) -> list[str]:
    return list(row.summary["warnings"]) if row.summary else []


def _trouble(row: ResultRow) -> list[object]:
    return [_link(row), page.badge(row.outcome), "; ".join([row.detail, *_warnings(row)[:3]])]


def _link(row: ResultRow) -> object:
    text = f"{row.label}, seed {row.seed}"
    return tag("a", text, href=quote(f"{row.folder}/{REPORT}")) if row.summary else text
