"""A recorded drive, cut into short windows in which the helm had the boat and the sensors were heard."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Flags, Floats, Ints
from trackline.errors import InputError
from trackline.geometry.frame import LocalFrame
from trackline.messages import HelmCommand, HelmStatus, PilotingMode
from trackline.sensors import Fix, Heading

STEP_S = 0.1
TURN_STEPS, RUN_STEPS = 10, 20  # half a window, and the step to the next; position is the noisier
MAX_RECORDING_S = 7200.0
_MIN_RECORDING_S = 120.0
_COMMAND_TIMEOUT_S = 0.5  # after which a driver stops the motors
_SENSOR_GAP_S = 2.5
_SETTLE_STEPS = 100  # until the speed that the boat had when the helm took it is forgotten
_BREAK_S = 600.0
_MIN_THROTTLE_SPAN, _MIN_RUDDER_SPAN = 0.2, 0.2
_MIN_TOP_THROTTLE = 0.7  # from less, top speed would rest on the equations' form alone
_MAX_ONE_WAY = 0.9  # length of the mean heading vector


@dataclass(frozen=True, eq=False)
class Recording:
    """Arrays are at steps of STEP_S. A window is given by its first step."""

    throttle: Floats
    rudder: Floats
    yaw: Floats  # unwrapped
    position: Floats  # rows of x and y
    turn_windows: Ints
    run_windows: Ints

    @property
    def usable_s(self) -> float:
        return len(self.run_windows) * RUN_STEPS * STEP_S


def recording_of(
    fixes: Sequence[Fix],
    headings: Sequence[Heading],
    commands: Sequence[HelmCommand],
    modes: Sequence[HelmStatus],
) -> Recording:
    """Raises InputError if the boat plainly was not put through enough."""
    helm = _table("helm command", [(c.time_s, c.throttle, c.rudder) for c in commands])
    compass = _table("heading", [(h.time_s, h.yaw) for h in headings])
    places = _table("fix", [(f.time_s, f.latitude_deg, f.longitude_deg) for f in fixes])
    times = _times(helm[0])
    frame = LocalFrame(float(np.median(places[1])), float(places[2, len(places[2]) // 2]))
    xy = np.transpose(list(map(frame.to_map, places[1], places[2])))
    latest = np.searchsorted(helm[0], times + 1e-6) - 1
    commanded = times - helm[0, latest] <= _COMMAND_TIMEOUT_S
    throttle, rudder = helm[1:, latest].clip(-1.0, 1.0) * commanded
    usable = _throughout(_engaged(modes, times) & commanded, _SETTLE_STEPS)
    usable &= _heard(compass[0], times)
    recording = Recording(
        throttle,
        rudder,
        np.interp(times, compass[0], np.unwrap(compass[1])),
        np.column_stack([np.interp(times, places[0], axis) for axis in xy]),
        _windows(usable, TURN_STEPS),
        _windows(usable & _heard(places[0], times), RUN_STEPS),
    )
    _check_variety(recording)
    return recording


def _table(name: str, rows: Sequence[tuple[float, ...]]) -> Floats:
    """Columns, without rows that are not finite or that go back in time."""
    table = np.array([row for row in rows if all(map(math.isfinite, row))])
    if len(table) < 2:
        raise InputError(f"there is no {name} in the recording")
    latest = np.maximum.accumulate(table[:, 0])
    return table[np.diff(latest, prepend=-np.inf) > 0].T


def _times(commanded: Floats) -> Floats:
    """Of the longest sitting, since a computer that sets its clock late leaves a gap of years."""
    sittings = np.split(commanded, np.flatnonzero(np.diff(commanded) > _BREAK_S) + 1)
    first, last = max(sittings, key=len)[[0, -1]]
    if last - first > MAX_RECORDING_S:
        raise InputError(
            f"the drive lasts {(last - first) / 3600:.1f} hours, and the limit is {MAX_RECORDING_S / 3600:g}"
        )
    return np.arange(int((last - first) / STEP_S) + 1) * STEP_S + float(first)


def _engaged(modes: Sequence[HelmStatus], times: Floats) -> Flags:
    """In standby the boat may be on a trailer, or under its own radio control."""
    if not modes:
        return np.ones(len(times), np.bool_)
    ordered = sorted(modes, key=lambda status: status.time_s)
    engaged = np.array([False, *(status.mode != PilotingMode.STANDBY for status in ordered)])
    return engaged[np.searchsorted([status.time_s for status in ordered], times, side="right")]


def _heard(stamps: Floats, times: Floats) -> Flags:
    gaps = np.diff(stamps, prepend=-np.inf, append=np.inf)
    return gaps[np.searchsorted(stamps, times)] <= _SENSOR_GAP_S


def _throughout(good: Flags, steps: int) -> Flags:
    """Good at this step and at the `steps` before it."""
    index = np.arange(len(good))
    return index - np.maximum.accumulate(np.where(good, -1, index)) > steps


def _windows(usable: Flags, steps: int) -> Ints:
    starts = np.arange(0, len(usable) - 2 * steps, steps)
    return starts[_throughout(usable, 2 * steps)[starts + 2 * steps]]


def _check_variety(recording: Recording) -> None:
    if recording.usable_s < _MIN_RECORDING_S:
        raise InputError(
            f"only {recording.usable_s:.0f} s have a fix, a heading and the helm out of standby; "
            f"{_MIN_RECORDING_S:.0f} s is the least, and ten minutes is better"
        )
    steps = (recording.run_windows[:, None] + np.arange(RUN_STEPS)).ravel()
    lacks = []
    low, high = np.percentile(recording.throttle[steps], [3, 97])
    if high - low < _MIN_THROTTLE_SPAN:
        lacks.append("the throttle hardly changes, so run at several speeds")
    elif high < _MIN_TOP_THROTTLE:
        lacks.append(f"the throttle is seldom above {high:.0%}, so run at full throttle too")
    if np.ptp(np.percentile(recording.rudder[steps], [3, 97])) < _MIN_RUDDER_SPAN:
        lacks.append("the rudder hardly moves, so turn both ways")
    if abs(np.exp(1j * recording.yaw[steps]).mean()) > _MAX_ONE_WAY:
        lacks.append("the boat keeps one heading, so its speed cannot be told from the current")
    if lacks:
        raise InputError(f"the drive does not exercise the boat enough: {'; '.join(lacks)}")
