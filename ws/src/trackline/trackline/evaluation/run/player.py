"""The controls that play a run, and the numbers that assets/player.js plays."""

import json
import math
from collections.abc import Sequence

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.log.run_log import SILENCE_S
from trackline.evaluation.pages.map_view import View
from trackline.evaluation.pages.page import Markup, tag
from trackline.evaluation.pages.wording import clock
from trackline.evaluation.run.motion import Motion
from trackline.evaluation.run.plots import Series

_RATES = (1, 5, 20, 60, 300, 1200)
_WHOLE_RUN_S = 60.0  # the first rate offered plays it in about this long


def player(motion: Motion, view: View, series: Sequence[Series]) -> Markup:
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


def _data(motion: Motion, view: View, series: Sequence[Series]) -> dict[str, object]:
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
