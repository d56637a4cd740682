"""One outboard or waterjet at the stern. It steers by turning its thrust, so not at all without any."""

import math
from typing import Literal

from trackline.compiled import Floats, kernel
from trackline.records import positive
from trackline.vessel.drives.drive import (
    OWN,
    Departure,
    Motion,
    Response,
    ReversibleDrive,
    drag,
    motor,
    pushed,
)

STEERABLE = 2.0
_ARM, _HARD_OVER = OWN, OWN + 1


class SteerableDrive(ReversibleDrive):
    kind: Literal["steerable"]
    max_angle_deg: float = positive("Hard over", le=80)
    arm_m: float = positive("From the drive to the middle of the boat")

    PLANNED_HELM = 0.8

    @property
    def astern_thrust_n(self) -> float:
        return self.max_thrust_n * self.astern_share

    def turning_torque_nm(self, speed_mps: float) -> float:
        return abs(drag(self.surge_drag, speed_mps)) * math.tan(math.radians(self.max_angle_deg)) * self.arm_m

    def controls_for(self, thrust_n: float, torque_nm: float) -> tuple[float, float]:
        """The thrust comes first. Astern, the same helm swings the bow the other way."""
        hard_over = math.radians(self.max_angle_deg)
        angle = min(max(math.atan(-torque_nm / self.arm_m / (thrust_n or 1e-9)), -hard_over), hard_over)
        throttle = thrust_n / math.cos(angle) / (self.max_thrust_n if thrust_n >= 0 else self.astern_thrust_n)
        return min(max(throttle, -1.0), 1.0), angle / hard_over

    def model(self, mass_kg: float) -> list[float]:
        return [*self.hull_model(STEERABLE, mass_kg), self.arm_m, math.radians(self.max_angle_deg)]

    def power_w(self, motion: Motion) -> float:
        return float(self.max_power_w * abs(motion.port) ** 1.5)


@kernel
def steerable_response(
    model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float
) -> Response:
    effort, thrust = motor(model, boat.port, throttle, dt)
    angle = rudder * model[_HARD_OVER] + off.rudder_angle
    ahead, to_port = off.thrust * thrust * math.cos(angle), off.thrust * thrust * math.sin(angle)
    surge, sway, yaw_rate = pushed(model, boat, ahead, to_port, -off.turn * to_port * model[_ARM], off, dt)
    return surge, sway, yaw_rate, effort, effort
