"""The controller: follows the plan at 10 Hz, and tells the executive where to plan from."""

import math
from collections.abc import Callable

import numpy as np

from trackline.compiled import Floats
from trackline.control import mpc
from trackline.control.disturbance import DriftFilter
from trackline.control.manoeuvring import ManoeuvreTracker
from trackline.control.scoring import TARGET_COLUMNS, Weights, fill_targets, offsets, score
from trackline.geometry.angles import rotate
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import (
    ControllerStatus,
    CurrentEstimate,
    HelmCommand,
    HullState,
    Odometry,
    ReferenceUpdate,
    Verdict,
)
from trackline.settings import ControllerSettings
from trackline.timing import EVERY_SECOND_S
from trackline.vessel.description import Vessel
from trackline.vessel.drives.drive import Motion
from trackline.vessel.dynamics import model_of
from trackline.vessel.envelope import envelope_of

_STALE_ODOMETRY_S = 3.0  # nothing is predicted from odometry this far from the time asked about
_SOON_S = 0.5  # a boat that is about to be too far to one side is judged as if it were
_GATHERING_WAY_S = 1.5
_PREDICTION_STEP_S = 0.25
_MANOEUVRE_LOOK_S = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0)


class Controller:
    """Making one compiles its kernels, so that the first step is as quick as the rest."""

    def __init__(self, settings: ControllerSettings, vessel: Vessel) -> None:
        self._settings = settings
        self._model = model_of(vessel)
        envelope = envelope_of(vessel)
        self._steerage_mps, self._top_mps = envelope.steerage_mps, envelope.top_speed_mps
        weights = Weights(
            settings.distance_weight, settings.heading_weight, settings.speed_weight, self._steerage_mps
        )
        self._tuning = mpc.Tuning(
            settings.step_s, settings.throttle_granularity, settings.rudder_granularity, weights
        )
        self._tracker = ManoeuvreTracker(vessel) if vessel.drive.goes_astern else None
        self._scratch = mpc.make_scratch()
        self._targets = np.zeros((settings.depth, TARGET_COLUMNS))
        self._reset()
        self._warm_up()
        self._reset()

    def _reset(self) -> None:
        settings = self._settings
        self._estimator = DriftFilter(
            self._model, settings.disturbance_window_s, settings.estimate_disturbance
        )
        self._reference: Trajectory | None = None
        self._control = (0.0, 0.0)
        self._now = self._told_s = -math.inf
        self._is_idle = True

    def on_helm_command(self, command: HelmCommand) -> None:
        """What the actuators were really told, whoever had the helm."""
        self._estimator.on_helm_command(command)

    def on_current(self, estimate: CurrentEstimate) -> None:
        if (
            math.isfinite(estimate.east_mps + estimate.north_mps + estimate.variance)
            and estimate.variance >= 0
        ):
            self._estimator.prior = estimate

    def step(
        self, odometry: Odometry, out_of_time: Callable[[], bool] = lambda: False
    ) -> tuple[HelmCommand, ControllerStatus]:
        """The command for this instant: zero when there is no plan for it."""
        now, depth, cross_track = odometry.time_s, 0, 0.0
        self._control = self._control if self._is_planned(now) else (0.0, 0.0)
        if odometry.is_finite:
            self._now = now
            self._estimator.add(odometry)
            if self._is_planned(now):
                self._control, depth = self._search(self._estimator.motion, now, self._control, out_of_time)
                cross_track = offsets(self._target(now), odometry.x, odometry.y)[1]
        throttle, rudder = self._control if depth else (0.0, 0.0)
        prediction: tuple[TrackPoint, ...] = ()
        if depth and abs(now - self._told_s) >= EVERY_SECOND_S:
            self._told_s, prediction = now, self._prediction(depth)
        status = ControllerStatus(now, depth > 0, cross_track, *self._estimator.drift, depth, 0.0, prediction)
        return HelmCommand(now, throttle, rudder), status

    def update_reference(self, update: ReferenceUpdate) -> Verdict:
        if self._is_idle and not update.stop:
            self._estimator.restart()
        self._is_idle = update.stop
        if update.stop:
            self._reference = None
        elif update.trajectory is not None and self._can_follow(update.trajectory):
            kept = None if self._reference is None else self._reference.after(self._now)
            self._reference = update.trajectory if kept is None else kept.then(update.trajectory)
        time_s = float(update.plan_from_s)
        if not -_STALE_ODOMETRY_S <= time_s - self._now <= _STALE_ODOMETRY_S:
            return Verdict(update.request, None, False, *self._estimator.drift)
        boat = self._predict(self._estimator.motion, self._now, time_s)
        hull = HullState(boat.x, boat.y, math.remainder(boat.yaw, math.tau), boat.surge)
        return Verdict(update.request, *self._judge(boat, time_s), *self._estimator.drift, hull)

    def _can_follow(self, plan: Trajectory) -> bool:
        if plan.headings is not None and (self._tracker is None or not np.isfinite(plan.headings).all()):
            return False
        return bool(np.isfinite(plan.arcs).all())

    @property
    def _is_manoeuvring(self) -> bool:
        return self._reference is not None and self._reference.headings is not None

    def _warm_up(self) -> None:
        self.step(Odometry(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))
        plan = Trajectory(np.array([[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 10.0]]))
        for number in range(2):
            self.update_reference(ReferenceUpdate(number, 1.0, plan))
            self.step(Odometry(0.1 * (number + 1), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0))

    def _is_planned(self, time_s: float) -> bool:
        plan = self._reference
        return plan is not None and plan.start_s - 1e-6 <= time_s <= plan.end_s - self._settings.step_s

    def _target(self, time_s: float) -> Floats:
        assert self._reference is not None
        target = np.zeros((1, TARGET_COLUMNS))
        fill_targets(target, self._reference.arcs, time_s, 0.0, *self._estimator.drift)
        return target.reshape(-1)

    def _search(
        self, boat: Motion, now: float, previous: tuple[float, float], out_of_time: Callable[[], bool]
    ) -> tuple[tuple[float, float], int]:
        """Iterative deepening: the control from the deepest search there was time and plan for."""
        assert self._reference is not None
        if self._tracker is not None and self._is_manoeuvring:
            return self._tracker.control(self._reference, now, boat, self._estimator.drift), 1
        step_s, departure = self._settings.step_s, self._estimator.departure
        fill_targets(self._targets, self._reference.arcs, now, step_s, *self._estimator.drift)
        deepest = min(max(int((self._reference.end_s - now) / step_s), 1), self._settings.depth)
        for depth in range(1, deepest + 1):
            control = mpc.best_control(
                self._model, boat, previous, departure, self._targets, depth, self._tuning, self._scratch
            )
            if out_of_time():
                break
        return control, depth

    def _prediction(self, depth: int) -> tuple[TrackPoint, ...]:
        """From the boat as it is, through the search that has just been made."""
        times, boats = [self._now], [self._estimator.motion]
        if self._is_manoeuvring:
            for ahead_s in _MANOEUVRE_LOOK_S:
                boats.append(self._predict(boats[-1], times[-1], self._now + ahead_s))
                times.append(self._now + ahead_s)
        else:
            boats += [Motion(*row) for row in self._scratch.chosen[:depth].tolist()]
            times += [self._now + (index + 1) * self._settings.step_s for index in range(depth)]
        return tuple(map(self._over_ground, times, boats))

    def _over_ground(self, time_s: float, boat: Motion) -> TrackPoint:
        east, north = rotate(boat.surge, boat.sway, boat.yaw)
        east, north = east + self._estimator.drift[0], north + self._estimator.drift[1]
        return TrackPoint(time_s, boat.x, boat.y, math.atan2(north, east), math.hypot(east, north))

    def _judge(self, boat: Motion, time_s: float) -> tuple[TrackPoint, bool]:
        if self._reference is not None and self._is_planned(time_s):
            target = self._target(time_s)
            if self._is_manoeuvring:  # no ordinary plan can start on one
                close = math.hypot(*offsets(target, boat.x, boat.y)) <= self._settings.achievable_offset_m
                return self._made_good(boat, time_s), close
            east, north = rotate(boat.surge, boat.sway, boat.yaw)
            soon = (
                boat.x + _SOON_S * (east + self._estimator.drift[0]),
                boat.y + _SOON_S * (north + self._estimator.drift[1]),
            )
            aside = max(abs(offsets(target, x, y)[1]) for x, y in ((boat.x, boat.y), soon))
            close = aside <= self._settings.achievable_offset_m
            if close and score(boat, target, self._tuning.weights, False) <= self._settings.achievable_score:
                return self._reference.at(time_s), True
        return self._made_good(boat, time_s), False

    def _predict(self, boat: Motion, from_s: float, time_s: float) -> Motion:
        """Where the controller expects to have brought the boat by then."""
        control = self._control
        steps = max(math.ceil((time_s - from_s) / _PREDICTION_STEP_S), 0)
        dt = (time_s - from_s) / max(steps, 1)
        for index in range(steps):
            now = from_s + index * dt
            control = (
                self._search(boat, now, control, lambda: True)[0] if self._is_planned(now) else (0.0, 0.0)
            )
            boat = mpc.simulate(self._model, boat, *control, self._estimator.departure, dt)
        return boat

    def _made_good(self, boat: Motion, time_s: float) -> TrackPoint:
        """A boat with no way on drifts, but goes where it points as soon as it is driven; plan from that."""
        drift_east, drift_north = self._estimator.drift
        driven = max(
            boat.surge, min(2.0 * math.hypot(drift_east, drift_north), self._top_mps), self._steerage_mps
        )
        east, north = rotate(driven, boat.sway, boat.yaw)
        course = math.atan2(north + drift_north, east + drift_east)
        east, north = rotate(boat.surge, boat.sway, boat.yaw)
        speed, aside = rotate(east + drift_east, north + drift_north, -course)
        # Until it has way on, it goes on drifting sideways; the plan begins where that will have put it.
        aside *= _GATHERING_WAY_S
        x, y = boat.x - aside * math.sin(course), boat.y + aside * math.cos(course)
        return TrackPoint(time_s, x, y, course, max(speed, 0.0))
