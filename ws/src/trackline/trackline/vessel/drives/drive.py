"""What every kind of drive states, and what those share that push a hull both ways."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

from trackline.compiled import Floats, kernel
from trackline.records import Record, described, positive

_LEAST_ASTERN_SHARE = 0.15  # with less, a boat can neither stop nor back out to any purpose


class Motion(NamedTuple):
    """Pose in the map frame, and velocity through the water in the boat's own."""

    x: float = 0.0
    y: float = 0.0
    yaw: float = 0.0
    surge: float = 0.0
    sway: float = 0.0
    yaw_rate: float = 0.0
    port: float = 0.0  # the port motor's share of full effort; a single engine's is in both
    starboard: float = 0.0


class Departure(NamedTuple):
    """How a boat differs from its description, and what carries it along."""

    thrust: float = 1.0
    drag: float = 1.0
    turn: float = 1.0
    rudder_angle: float = 0.0
    east: float = 0.0
    north: float = 0.0


Response = tuple[float, float, float, float, float]  # the last five fields of a Motion

# A model is a flat array, so that one compiled controller serves every kind of drive. It begins with these.
KIND, LEAST_THROTTLE, THRUST, MASS = range(4)


class Drive(Record, ABC):
    """Planners and the controller go by a drive's abilities, and never by its kind."""

    kind: str

    FITTED: ClassVar[tuple[str, ...]]  # the figures that `trackline identify` fits
    PLANNED_HELM: ClassVar[float] = 1.0  # the most that a plan's turns may need

    @property
    def goes_astern(self) -> bool:
        """Well enough to stop, lie still and back out. Such a drive is a ReversibleDrive."""
        return False

    @property
    def steers_without_way(self) -> bool:
        return False

    @property
    def turns_on_the_spot(self) -> bool:
        return self.goes_astern and self.steers_without_way

    @abstractmethod
    def model(self, mass_kg: float) -> list[float]: ...

    @abstractmethod
    def power_w(self, motion: Motion) -> float: ...

    def starting_effort(self, speed_mps: float) -> float:
        """That of a simulated boat which begins under way."""
        return 0.0


# A reversible drive's model goes on with these. Each drag takes two places, and its own figures come last.
_SWAY_MASS, _INERTIA, _ASTERN, _LAG, _SURGE_DRAG, _SWAY_DRAG, _YAW_DRAG, OWN = 4, 5, 6, 7, 8, 10, 12, 14


class ReversibleDrive(Drive):
    """Thrust ahead or astern, on a hull with surge, sway and yaw. Drag is linear plus quadratic."""

    max_thrust_n: float = positive("Of each motor")
    max_power_w: float = positive("Of each motor")
    astern_share: float = described("Thrust astern over thrust ahead", ge=0, le=1)
    motor_lag_s: float = positive("A motor's time constant")
    added_mass_surge_kg: float = described("Water that moves with the hull, along it", ge=0)
    added_mass_sway_kg: float = described("Water that moves with the hull, across it", ge=0)
    yaw_inertia_kgm2: float = positive("Inertia in a turn")
    surge_drag: tuple[float, float]
    sway_drag: tuple[float, float]
    yaw_drag: tuple[float, float]

    FITTED: ClassVar[tuple[str, ...]] = (
        *("max_thrust_n", "astern_share", "motor_lag_s", "added_mass_sway_kg", "yaw_inertia_kgm2"),
        *("surge_drag", "sway_drag", "yaw_drag"),
    )

    def __post_init__(self) -> None:
        for name in ("surge_drag", "sway_drag", "yaw_drag"):
            if not (getattr(self, name)[0] > 0 and getattr(self, name)[1] >= 0):
                raise ValueError(f"{name} needs a linear part above 0, and a quadratic part of 0 or more")

    @property
    def goes_astern(self) -> bool:
        return self.astern_share >= _LEAST_ASTERN_SHARE

    @property
    @abstractmethod
    def astern_thrust_n(self) -> float: ...

    @abstractmethod
    def turning_torque_nm(self, speed_mps: float) -> float:
        """The most that it has while it holds that speed through the water."""

    @abstractmethod
    def controls_for(self, thrust_n: float, torque_nm: float) -> tuple[float, float]:
        """Throttle and rudder that come nearest to those."""

    def hull_model(self, kind: float, mass_kg: float) -> list[float]:
        masses = mass_kg + self.added_mass_surge_kg, mass_kg + self.added_mass_sway_kg, self.yaw_inertia_kgm2
        drags = *self.surge_drag, *self.sway_drag, *self.yaw_drag
        return [kind, -1.0, self.max_thrust_n, *masses, self.astern_share, self.motor_lag_s, *drags]


def drag(coefficients: tuple[float, float], speed: float) -> float:
    return speed * (coefficients[0] + coefficients[1] * abs(speed))


def steady_speed(coefficients: tuple[float, float], push: float) -> float:
    """The speed at which drag balances a push."""
    linear, quadratic = coefficients
    return 2.0 * push / (linear + math.sqrt(linear * linear + 4.0 * quadratic * push))


@kernel
def motor(model: Floats, effort: float, command: float, dt: float) -> tuple[float, float]:
    """A motor's effort after `dt`, and its thrust."""
    effort += (min(max(command, -1.0), 1.0) - effort) * dt / (model[_LAG] + 0.5 * dt)
    effort = min(max(effort, -1.0), 1.0)
    return effort, effort * model[THRUST] * (1.0 if effort >= 0.0 else model[_ASTERN])


@kernel
def _dragged(model: Floats, drag: int, speed: float, push: float, scale: float, gain: float) -> float:
    """One implicit step against linear and quadratic drag, stable however long the step is."""
    return float((speed + gain * push) / (1.0 + gain * scale * (model[drag] + model[drag + 1] * abs(speed))))


@kernel
def pushed(
    model: Floats, boat: Motion, ahead: float, to_port: float, torque: float, off: Departure, dt: float
) -> tuple[float, float, float]:
    """Surge, sway and rate of turn, after `dt` under those forces."""
    ahead += model[_SWAY_MASS] * boat.sway * boat.yaw_rate
    to_port -= model[MASS] * boat.surge * boat.yaw_rate
    return (
        _dragged(model, _SURGE_DRAG, boat.surge, ahead, off.drag, dt / model[MASS]),
        _dragged(model, _SWAY_DRAG, boat.sway, to_port, off.drag, dt / model[_SWAY_MASS]),
        _dragged(model, _YAW_DRAG, boat.yaw_rate, torque, 1.0, dt / model[_INERTIA]),
    )
