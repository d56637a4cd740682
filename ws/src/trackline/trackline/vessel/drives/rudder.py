"""One propeller ahead of a rudder. No sway, no yaw inertia and no thrust astern."""

import math
from typing import Literal

from trackline.compiled import Floats, kernel
from trackline.records import positive
from trackline.vessel.drives.drive import MASS, THRUST, Departure, Drive, Motion, Response

RUDDER = 0.0
_TOP_SPEED, _SPOOL_RATE, _WASH, _HARD_OVER, _TURNING = range(MASS + 1, MASS + 6)


class RudderDrive(Drive):
    kind: Literal["rudder"]
    max_power_w: float = positive("At full throttle")
    top_speed_mps: float = positive("At full throttle")
    max_rpm: float = positive("The engine's top speed")
    rpm_per_s: float = positive("How fast the engine's speed can change")
    gear_ratio: float = positive("Turns of the propeller for each of the engine")
    propeller_pitch: float = positive("The propeller's rpm over its wash in m/s")
    max_rudder_deg: float = positive("Hard over", le=60)
    rudder_arm_m: float = positive("From the rudder to the middle of the boat")
    rudder_coefficient: float = positive("The rate of turn goes as this over the arm")

    FITTED = ("top_speed_mps", "max_power_w", "rpm_per_s", "max_rudder_deg", "rudder_coefficient")

    def model(self, mass_kg: float) -> list[float]:
        return [
            *(RUDDER, 0.0, self.max_power_w / self.top_speed_mps, mass_kg),
            self.top_speed_mps,
            self.rpm_per_s / self.max_rpm,
            self.max_rpm * self.gear_ratio / self.propeller_pitch,
            math.radians(self.max_rudder_deg),
            self.rudder_coefficient / self.rudder_arm_m,
        ]

    def power_w(self, motion: Motion) -> float:
        return self.max_power_w * motion.port**3

    def starting_effort(self, speed_mps: float) -> float:
        return float(min(speed_mps / self.top_speed_mps, 1.0) ** 1.5)


@kernel
def rudder_response(
    model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float
) -> Response:
    spool = model[_SPOOL_RATE] * dt
    engine = boat.port + min(max(max(throttle, 0.0) - boat.port, -spool), spool)
    wash = 0.5 * (boat.port + engine) * model[_WASH]
    sine = math.sin(rudder * model[_HARD_OVER] + off.rudder_angle)
    thrust = off.thrust * (wash**2 - boat.surge**2) / (model[_WASH] ** 2 - model[_TOP_SPEED] ** 2)
    drag = off.drag * (boat.surge / model[_TOP_SPEED]) ** 3
    surge = boat.surge + dt * model[THRUST] * (thrust * math.sqrt(1.0 - sine * sine) - drag) / model[MASS]
    yaw_rate = -off.turn * model[_TURNING] * max(math.sqrt(wash), boat.surge) * sine
    return surge, 0.0, yaw_rate, engine, engine
