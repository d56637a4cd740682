"""Notices when the boat does not move as its helm commands and its compass say it should.

A current adds the same to every velocity, so both checks rest on what a current cannot imitate.
Velocities are complex numbers, east + i north.
"""

import cmath
import math
from collections import deque
from typing import NamedTuple

from trackline.messages import HelmCommand, Odometry
from trackline.vessel.description import Vessel
from trackline.vessel.dynamics import Reckoning, model_of
from trackline.vessel.envelope import envelope_of, turn_rate_limit

_STEP_S = 0.2
_STRIDE_S = 1.0
_WINDOW = 20  # strides, for the heading
_RECENT = 3  # strides, for the response
_LONGEST_SILENCE_S = 1.0
_SETTLING_STRIDES = 8  # motors take seconds to arm, and casting off changes the drift at a stroke
_TELLING_CHANGE = 0.15  # of top speed: spread in the modelled velocity
_LEAST_GAIN, _LEAST_FIT = 0.4, 0.6
_REVERSED = math.radians(135.0)
_DRIVEN, _FLAT_OUT = 0.45, 0.95  # of top speed
_HARD_OVER = 0.35  # of the boat's best rate of turn; less may only be trimming a lopsided hull
_NO_RESPONSE = 0.12  # of the modelled run or turn


class _Stride(NamedTuple):
    time_s: float = 0.0
    modelled: complex = 0j  # run through the water, along the measured heading
    real: complex = 0j  # run over the ground
    modelled_turn: float = 0.0
    real_turn: float = 0.0


class MotionWatch:
    def __init__(self, vessel: Vessel) -> None:
        envelope = envelope_of(vessel)
        self._top_mps = envelope.top_speed_mps
        self._hard_turn = _HARD_OVER * turn_rate_limit(envelope, 0.5 * self._top_mps, 0.0)
        self._reckoning = Reckoning(model_of(vessel), _LONGEST_SILENCE_S)
        self._reckoning.advance(_STEP_S)  # compiled now
        self._last: Odometry | None = None
        self._strides: deque[_Stride] = deque(maxlen=_WINDOW)
        self.restart()

    def restart(self) -> None:
        """Until now the boat may have been tied up, towed or driven by someone else."""
        self._strides.clear()
        self._stride, self._settling = _Stride(), _SETTLING_STRIDES
        self.heading_error = 0.0  # rad from the heading to the way the boat goes; zero when it cannot be told
        self._is_still = self._is_flat_out = self._does_not_turn = False

    def is_unresponsive(self, has_somewhere_to_go: bool) -> bool:
        """A boat that stems the tide on purpose is driven and still as well, but has power in hand."""
        return self._does_not_turn or (self._is_still and (has_somewhere_to_go or self._is_flat_out))

    def on_helm_command(self, command: HelmCommand) -> None:
        self._reckoning.steer(command.throttle, command.rudder)

    def on_odometry(self, odometry: Odometry) -> None:
        last = self._last
        if last is None or not 0 <= odometry.time_s - last.time_s <= _LONGEST_SILENCE_S:
            self._last = odometry
            self.restart()
        elif (dt := odometry.time_s - last.time_s) >= 0.9 * _STEP_S:
            self._last = odometry
            self._extend(dt, last, odometry)

    def _extend(self, dt: float, last: Odometry, odometry: Odometry) -> None:
        boat = self._reckoning.advance(dt)
        turn, so_far = math.remainder(odometry.yaw - last.yaw, math.tau), self._stride
        self._stride = _Stride(
            so_far.time_s + dt,
            so_far.modelled + complex(boat.x, boat.y) * cmath.rect(1.0, last.yaw + 0.5 * (turn - boat.yaw)),
            so_far.real + complex(odometry.x - last.x, odometry.y - last.y),
            so_far.modelled_turn + boat.yaw,
            so_far.real_turn + turn,
        )
        if self._stride.time_s >= _STRIDE_S - 0.5 * _STEP_S:
            stride, self._stride = self._stride, _Stride()
            if self._settling:
                self._settling -= 1
                return
            self._strides.append(stride)
            if len(self._strides) >= _RECENT:
                self._judge_response(list(self._strides)[-_RECENT:])
                self.heading_error = self._fit_heading()

    def _judge_response(self, strides: list[_Stride]) -> None:
        time_s, run = sum(s.time_s for s in strides), abs(sum(s.modelled for s in strides))
        driven = run / (time_s * self._top_mps)
        self._is_still = driven > _DRIVEN and abs(sum(s.real for s in strides)) < _NO_RESPONSE * run
        self._is_flat_out = driven > _FLAT_OUT
        asked, turned = sum(s.modelled_turn for s in strides), sum(s.real_turn for s in strides)
        self._does_not_turn = abs(asked) > time_s * self._hard_turn and turned / asked < _NO_RESPONSE

    def _fit_heading(self) -> float:
        """Fit ground velocity = gain * modelled velocity + current. The gain's angle is the error."""
        modelled = _about_mean([stride.modelled / stride.time_s for stride in self._strides])
        real = _about_mean([stride.real / stride.time_s for stride in self._strides])
        spread, real_spread = (sum(abs(value) ** 2 for value in values) for values in (modelled, real))
        if spread < len(modelled) * (_TELLING_CHANGE * self._top_mps) ** 2:
            return 0.0
        gain = sum(a * b.conjugate() for a, b in zip(real, modelled, strict=True)) / spread
        explains = abs(gain) >= _LEAST_GAIN and abs(gain) ** 2 * spread >= _LEAST_FIT * real_spread
        # A boat that has lost its drive also slows as the throttle opens, but it does not race astern.
        last = self._strides[-1]
        is_astern = (last.real * last.modelled.conjugate()).real < -_LEAST_GAIN * abs(last.modelled) ** 2
        error = cmath.phase(gain)
        return error if explains and (abs(error) < _REVERSED or is_astern) else 0.0


def _about_mean(values: list[complex]) -> list[complex]:
    mean = sum(values) / len(values)
    return [value - mean for value in values]
