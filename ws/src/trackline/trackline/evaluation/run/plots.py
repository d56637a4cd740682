"""What the report of a run plots against time."""

from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.pages.page import Markup, tag
from trackline.evaluation.pages.plots import time_plot
from trackline.evaluation.run.motion import RunMotion
from trackline.evaluation.run.summary import Assessment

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


def series_of(motion: RunMotion) -> list[Series]:
    """Those that have anything to show."""
    run = motion.run
    every = _cross_track(run), _speed(run), _energy(run), _clearance(motion), _planning(run)
    return [series for series in every if np.isfinite(series.values).any()]


def _cross_track(run: Assessment) -> Series:
    half_m = run.scenario.site.settings.survey.half_width_m
    reach = max(1.2 * float(np.abs(np.nan_to_num(run.cross_track)).max()), 0.1 * half_m)
    limits = (-half_m, half_m) if reach >= half_m else ()
    title = "Cross-track error on the lines, starboard positive"
    return Series(title, "m", 2, run.track.t, run.cross_track, (-reach, reach), limits)


def _speed(run: Assessment) -> Series:
    usual_mps = run.scenario.site.settings.planner.speed_mps
    return Series("Speed over the ground", "m/s", 2, run.track.t, run.track.speed, (0.0, usual_mps))


def _energy(run: Assessment) -> Series:
    used_wh = (run.track.energy_j - run.track.energy_j[0]) / 3600
    is_known = used_wh.any()
    return Series("Energy used", "Wh", 1, run.track.t, np.where(is_known, used_wh, np.nan), (0.0, 0.1))


def _clearance(motion: RunMotion) -> Series:
    t, margin_m = motion.run.track.t[motion.rows], motion.run.scenario.site.settings.planner.contact_margin_m
    # A ship miles off would flatten what matters.
    ceiling = max(_FAR_OFF_M, 3 * float(np.fmin.reduce(motion.clearances)))
    title = "Distance to the nearest contact"
    return Series(title, "m", 1, t, motion.clearances, (0.0, margin_m + 1), (margin_m,), ceiling)


def _planning(run: Assessment) -> Series:
    calls, deadline_s = run.log.planner_times(), run.scenario.site.settings.planner.deadline_s
    t, compute_s = calls[np.argsort(calls[:, 0])].T
    limits = (1000 * deadline_s,) if (compute_s > deadline_s / 2).any() else ()
    title = "Planner's time for each call"
    return Series(title, "ms", 1, t, 1000 * compute_s, (0.0, max((1.0, *limits))), limits)


def plot_section(motion: RunMotion, series: Series) -> Markup:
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
