"""Plots against time, as SVG of bounded size."""

import math
from collections.abc import Iterator

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.pages.page import Markup, tag
from trackline.evaluation.pages.wording import clock

_WIDTH, _HEIGHT = 1000, 180
_TOP, _BOTTOM = 10, 156
_TIME_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200)


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)


def path_data(x: Floats, y: Floats, digits: int = 1) -> str:
    """A polyline that breaks where a value is NaN."""
    parts, pen = [], "M"
    for across, down in zip(x.tolist(), y.tolist(), strict=True):
        if math.isnan(across + down):
            pen = "M"
        else:
            parts.append(f"{pen}{across:.{digits}f},{down:.{digits}f}")
            pen = " "
    return "".join(parts)


def time_plot(title: str, t: Floats, values: Floats, shown: tuple[float, float], *limits: float) -> Markup:
    """The axis takes in `shown` and every value. Each of `limits` is drawn as a dashed level.

    The curves stretch to any width and the text does not, so that it can be read on a phone.
    """
    everything = np.concatenate([values[np.isfinite(values)], shown])
    step = round_step(float(np.ptp(everything)) / 5)
    levels = step * np.arange(math.floor(everything.min() / step), math.ceil(everything.max() / step) + 1)
    duration_s = max(float(t[-1]), 1.0)

    def down(heights: Floats) -> Floats:
        return np.asarray(_BOTTOM - (heights - levels[0]) / (levels[-1] - levels[0]) * (_BOTTOM - _TOP))

    def rules(heights: Floats, style: str) -> list[Markup]:
        return [tag("path", d=f"M0,{y:.1f}H{_WIDTH}", class_=style) for y in down(heights)]

    t, values = _extremes(t, values)
    curves = tag(
        "svg",
        *rules(levels, "grid"),
        *rules(np.array(limits), "limit"),
        tag("path", d=path_data(t / duration_s * _WIDTH, down(values)), class_="track"),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        preserveAspectRatio="none",
    )
    labels = (
        tag("text", f"{level:g}", x=-6, y=y + 4, text_anchor="end")
        for level, y in zip(levels, down(levels), strict=True)
    )
    return tag("svg", curves, *labels, *_times(duration_s), class_="plot", role="img", aria_label=title)


def _times(duration_s: float) -> Iterator[Markup]:
    step = next((s for s in _TIME_STEPS_S if s >= duration_s / 10), 3600 * round_step(duration_s / 36e3))
    for number, tick in enumerate(np.arange(0.0, duration_s + 1e-6, step)):
        across, style = f"{tick / duration_s:.2%}", "odd" if number % 2 else ""
        yield tag("text", clock(tick), x=across, y=_BOTTOM + 18, text_anchor="middle", class_=style)


def _extremes(t: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The least and greatest value in each pixel's width, so that thinning hides no spike."""
    if len(t) <= 2 * _WIDTH:
        return t, values
    starts = np.linspace(0, len(t), _WIDTH, endpoint=False).astype(int)
    pairs = np.column_stack([np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)])
    return np.repeat(t[starts], 2), pairs.ravel()
