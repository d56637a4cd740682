"""What the report of a run plots against time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.page import Markup, tag
from trackline.evaluation.plots import time_plot
from trackline.evaluation.run_motion import Motion

_FAR_OFF_M = 300.0


class Series(NamedTuple):
    title: str
    unit: str
    digits: int
    t: Floats
    values: Floats  # NaN where there is none
    shown: tuple[float, float]  # the least that the axis takes in
    limits: tuple[float, ...] = ()
    ceiling: float = np.inf  # what lies above is left off the plot

    def at(self, times: Floats) -> Floats:
        """The latest value by each time."""
        return np.append(self.values, np.nan)[np.searchsorted(self.t, times + 1e-6) - 1]


def series_of(motion: Motion) -> list[Series]:
    return [series for series in _all_series(motion) if np.isfinite(series.values).any()]


def _all_series(motion: Motion) -> Iterator[Series]:
    run = motion.run
    track, settings = run.track, run.scenario.site.settings
    half_m = settings.survey.half_width_m
    reach = max(1.2 * float(np.abs(np.nan_to_num(run.cross_track)).max()), 0.1 * half_m)
    title, limits = (
        "Cross-track error on the lines, starboard positive",
        (-half_m, half_m) if reach >= half_m else (),
    )
    yield Series(title, "m", 2, track.t, run.cross_track, (-reach, reach), limits)
    yield Series("Speed over the ground", "m/s", 2, track.t, track.speed, (0.0, settings.planner.speed_mps))
    if used_j := float(np.ptp(track.energy_j)):
        used_wh = (track.energy_j - track.energy_j[0]) / 3600
        yield Series("Energy used", "Wh", 1, track.t, used_wh, (0.0, used_j / 3600))
    clearances, margin_m = motion.clearances, settings.planner.contact_margin_m
    # A ship miles off would flatten what matters.
    ceiling = max(_FAR_OFF_M, 3 * float(np.fmin.reduce(clearances)))
    title = "Distance to the nearest contact"
    yield Series(title, "m", 1, track.t[motion.rows], clearances, (0.0, margin_m + 1), (margin_m,), ceiling)
    calls = run.log.planner_times()
    t, compute_s = calls[np.argsort(calls[:, 0])].T
    deadline_s = settings.planner.deadline_s
    limits = (1000 * deadline_s,) if (compute_s > deadline_s / 2).any() else ()
    yield Series(
        "Planner's time for each call", "ms", 1, t, 1000 * compute_s, (0.0, max((1.0, *limits))), limits
    )


def plot_section(motion: Motion, series: Series) -> Markup:
    track, title = motion.run.track, f"{series.title} ({series.unit})"
    during = (series.t >= 0) & (series.t <= track.t[-1])
    t, values = series.t[during], np.where(series.values <= series.ceiling, series.values, np.nan)[during]
    # The curve breaks at each outage, and the last break makes every plot span the whole run.
    breaks = np.append(track.t[motion.outages] - 1e-3, track.t[-1])
    rows = np.searchsorted(t, breaks, "right")
    plot = time_plot(
        title, np.insert(t, rows, breaks), np.insert(values, rows, np.nan), series.shown, *series.limits
    )
    reading = tag(
        "output", class_="reading", data_unit=series.unit, data_digits=series.digits, aria_live="off"
    )
    return tag("section", tag("h2", reading, title), plot)
