"""Least squares on how far the boat turned and ran in each window.

The boat is sailed through the whole drive on the recorded commands alone. Its velocities forget the past,
so errors do not build up, and sensor noise never feeds the model. Runs are laid along the measured heading.
"""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from trackline.compiled import Floats, Ints, kernel
from trackline.identify.recording import RUN_STEPS, STEP_S, TURN_STEPS, Recording
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

_SUBSTEPS = 2
_TRIAL_STEPS = 1200
_FIRST_TURN_STEPS = 20
_RISE = 0.63
# Mass and size are taken as given: motion shows only the ratio of force to mass.
_CEILINGS = {"max_rudder_deg": 60.0, "astern_share": 1.0, "top_speed_mps": 20.0}
_LEAST_GUESS = 0.01  # coefficients are fitted as logarithms
_MAX_FACTOR = 100.0
_PRIOR = math.log(3.0)  # keeps what the drive says nothing about near the guess
_MAX_DELAY_S = 3.0
_FIRST_DELAYS_S = (0.1, 0.8, 1.6)
_MAX_TRIM, _MAX_COMPASS_ERROR = 0.3, math.radians(30.0)
_CURRENT_KNOT_S = 300.0
_FIRST_SCALES = (0.2, 0.5)  # rad/s and m/s
_LEAST_SCALES = (0.002, 0.01)
_ROUNDS, _EVALUATIONS = 3, 40
_NUDGE = 1e-4
_CAUTION = 2.0 * 1.5  # two standard deviations, widened because neighbouring windows err alike


class Response(NamedTuple):
    """Through the water. The turns are at half throttle and half rudder, from a straight run."""

    top_speed_mps: float
    half_throttle_mps: float
    speed_rise_s: float  # from rest to 63% of the speed at half throttle
    turn_rate_rps: float
    first_turn_rad: float  # in the first two seconds


@kernel
def _sail(model: Floats, throttle: Floats, rudder: Floats, velocities: Floats) -> None:
    boat, exact = Motion(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), Departure(1.0, 1.0, 1.0, 0.0, 0.0, 0.0)
    for row in range(len(throttle)):
        before = boat
        for _ in range(_SUBSTEPS):
            boat = step(model, boat, throttle[row], rudder[row], exact, STEP_S / _SUBSTEPS)
        velocities[0, row] = 0.5 * (before.surge + boat.surge)
        velocities[1, row] = 0.5 * (before.sway + boat.sway)
        velocities[2, row] = (boat.yaw - before.yaw) / STEP_S


def velocities_of(vessel: Vessel, throttle: Floats, rudder: Floats) -> Floats:
    """Mean surge, sway and turn rate over each step, starting from rest."""
    velocities = np.empty((3, len(throttle)))
    _sail(model_of(vessel), throttle, rudder, velocities)
    return velocities


def response_of(vessel: Vessel) -> Response:
    ones = np.ones(_TRIAL_STEPS)
    top = velocities_of(vessel, ones, 0.0 * ones)[0, -1]
    surge, _, yaw_rate = velocities_of(
        vessel, np.full(2 * _TRIAL_STEPS, 0.5), np.repeat([0.0, -0.5], _TRIAL_STEPS)
    )
    straight, turning = surge[:_TRIAL_STEPS], yaw_rate[_TRIAL_STEPS:]
    rise_s = np.interp(_RISE * straight[-1], straight, (np.arange(_TRIAL_STEPS) + 0.5) * STEP_S)
    first_turn = turning[:_FIRST_TURN_STEPS].sum() * STEP_S
    return Response(*map(float, (top, straight[-1], rise_s, turning[-1], first_turn)))


@dataclass(frozen=True)
class Fit:
    vessel: Vessel
    response: Response
    doubt: Response  # about 95% bounds, each as a share of its figure
    delay_s: float
    rudder_trim: float  # the boat turns as if this were added to the rudder
    compass_error: float  # to add to the measured yaw
    current_mps: tuple[float, float]  # mean east and north, leeway included
    speed_error_mps: float  # root mean square
    turn_error_rps: float
    speed_explained: float  # share of the variance
    turn_explained: float


def fit_vessel(recording: Recording, guess: Vessel) -> Fit:
    problem = _Problem(recording, guess)
    trials = [problem.solve(np.r_[np.zeros(problem.size), delay, 0.0, 0.0]) for delay in _FIRST_DELAYS_S]
    solution = min(trials, key=lambda trial: float(trial.cost))
    for _ in range(_ROUNDS):
        problem.reweigh(solution.x)
        solution = problem.solve(solution.x)
    return problem.assess(solution.x, solution.jac)


class _Problem:
    """Unknowns: the logarithm of each coefficient over its guess, then delay, trim and compass error."""

    def __init__(self, recording: Recording, guess: Vessel) -> None:
        self._recording, self._guess = recording, guess
        self._names = guess.drive.FITTED
        values = [np.atleast_1d(getattr(guess.drive, name)) for name in self._names]
        self._start = np.concatenate(values).clip(_LEAST_GUESS)
        self._splits = np.cumsum([len(value) for value in values])[:-1]
        ceilings = np.repeat([_CEILINGS.get(name, np.inf) for name in self._names], [len(v) for v in values])
        self.size = len(self._start)
        high = np.log((ceilings / self._start).clip(1.0, _MAX_FACTOR))
        self._low = np.r_[np.full(self.size, -math.log(_MAX_FACTOR)), 0.0, -_MAX_TRIM, -_MAX_COMPASS_ERROR]
        self._high = np.r_[high, _MAX_DELAY_S, _MAX_TRIM, _MAX_COMPASS_ERROR]
        self._scales = _FIRST_SCALES
        self._steps = np.arange(len(recording.yaw), dtype=np.float64)
        self._bow = np.exp(1j * np.interp(self._steps + 0.5, self._steps, recording.yaw))
        self._turns = _rate(recording.yaw, recording.turn_windows, TURN_STEPS)
        self._runs = _rate(recording.position @ [1, 1j], recording.run_windows, RUN_STEPS)
        self._tide = _tide_shapes(recording.run_windows)
        self._trust = np.ones(len(self._runs))
        self._to_tide = np.linalg.pinv(self._tide)

    def solve(self, unknowns: Floats) -> Any:
        bounds = (self._low, self._high)
        return least_squares(
            self._residuals,
            unknowns,
            bounds=bounds,
            loss="soft_l1",
            f_scale=2.0,
            max_nfev=_EVALUATIONS,
            ftol=1e-5,
        )

    def reweigh(self, unknowns: Floats) -> None:
        """Learn the noise from what is left over, and keep jumps of the fix out of the current."""
        turns, runs, _ = self._errors(unknowns)
        turn_scale, run_scale = 1.48 * np.median(np.abs(turns)), 0.85 * np.median(np.abs(runs))
        self._scales = (max(float(turn_scale), _LEAST_SCALES[0]), max(float(run_scale), _LEAST_SCALES[1]))
        self._trust = (np.abs(runs) <= 6.0 * self._scales[1]).astype(np.float64)
        self._to_tide = np.linalg.pinv(self._tide * self._trust[:, None])

    def assess(self, unknowns: Floats, jacobian: Floats) -> Fit:
        turns, runs, current = self._errors(unknowns)
        response = self._response(unknowns)
        slopes = [
            (self._response(unknowns - _NUDGE * axis) / response - 1) / _NUDGE
            for axis in np.eye(len(unknowns))
        ]
        covariance = np.linalg.pinv(jacobian.T @ jacobian)
        doubt = _CAUTION * np.sqrt(np.einsum("ik,ij,jk->k", slopes, covariance, slopes))
        speed_error, turn_error = _spread(runs), _spread(turns)
        delay_s, trim, compass_error = unknowns[self.size :].tolist()
        return Fit(
            self._vessel(unknowns),
            Response(*response.tolist()),
            Response(*doubt.tolist()),
            delay_s,
            trim,
            compass_error,
            (float(current.mean().real), float(current.mean().imag)),
            speed_error,
            turn_error,
            speed_explained=1.0 - (speed_error / max(_spread(self._runs - current), 1e-9)) ** 2,
            turn_explained=1.0 - (turn_error / max(_spread(self._turns - self._turns.mean()), 1e-9)) ** 2,
        )

    def _response(self, unknowns: Floats) -> Floats:
        return np.array(response_of(self._vessel(unknowns)))

    def _vessel(self, unknowns: Floats) -> Vessel:
        parts = np.split(self._start * np.exp(unknowns[: self.size]), self._splits)
        values: list[Any] = [tuple(part.tolist()) if len(part) > 1 else float(part[0]) for part in parts]
        drive = replace(self._guess.drive, **dict(zip(self._names, values, strict=True)))
        return replace(self._guess, drive=drive)

    def _errors(self, unknowns: Floats) -> tuple[Floats, Any, Any]:
        """In turn rate and in velocity, and the current; vectors are complex, east + i north."""
        recording, (delay_s, trim, compass_error) = self._recording, unknowns[self.size :]
        sent = self._steps - delay_s / STEP_S
        throttle, rudder = (
            np.interp(sent, self._steps, control) for control in (recording.throttle, recording.rudder)
        )
        velocities = velocities_of(self._vessel(unknowns), throttle, rudder + trim)
        surge, sway, yaw_rate = np.nan_to_num(velocities, nan=1e3).clip(-1e3, 1e3)  # a wild trial may diverge
        through_water = (surge + 1j * sway) * self._bow * np.exp(1j * compass_error)
        drift = self._runs - _rate(_integral(through_water), recording.run_windows, RUN_STEPS)
        current = self._tide @ (self._to_tide @ (drift * self._trust))
        return (
            self._turns - _rate(_integral(yaw_rate), recording.turn_windows, TURN_STEPS),
            drift - current,
            current,
        )

    def _residuals(self, unknowns: Floats) -> Floats:
        turns, runs, _ = self._errors(unknowns)
        runs = runs / self._scales[1]
        return np.concatenate([turns / self._scales[0], runs.real, runs.imag, unknowns[: self.size] / _PRIOR])


def _integral(rates: Any) -> Any:
    return np.r_[0.0, np.cumsum(rates)] * STEP_S


def _rate(totals: Any, windows: Ints, steps: int) -> Any:
    """From the mean of each window's first half to that of its second, which averages the noise away."""
    rows = windows[:, None] + np.arange(steps)
    return (totals[rows + steps] - totals[rows]).mean(axis=1) / (steps * STEP_S)


def _tide_shapes(windows: Ints) -> Floats:
    """The current may change steadily between knots a few minutes apart."""
    count = 2 + int(np.ptp(windows) * STEP_S / _CURRENT_KNOT_S)
    knots = np.linspace(windows[0], windows[-1], count)
    return np.column_stack([np.interp(windows, knots, peak) for peak in np.eye(count)])


def _spread(values: Any) -> float:
    """Root mean square, but for the worst fiftieth, where a fix may have jumped."""
    sizes = np.sort(np.abs(values))
    return float(np.sqrt(np.mean(sizes[: math.ceil(0.98 * len(sizes))] ** 2)))
