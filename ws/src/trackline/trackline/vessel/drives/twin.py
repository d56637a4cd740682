"""Two propellers side by side. Port gets throttle plus rudder, and starboard throttle less rudder."""

from typing import Literal

from trackline.compiled import Floats, kernel
from trackline.records import positive
from trackline.vessel.drives.drive import OWN, Departure, Motion, Response, ReversibleDrive, motor, pushed

TWIN = 1.0
_ARM = OWN


class TwinDrive(ReversibleDrive):
    kind: Literal["twin"]
    spacing_m: float = positive("Between the propellers")

    PLANNED_HELM = 0.35  # more starves it of thrust ahead

    @property
    def steers_without_way(self) -> bool:
        return True

    @property
    def astern_thrust_n(self) -> float:
        return 2.0 * self.max_thrust_n * self.astern_share

    def turning_torque_nm(self, speed_mps: float) -> float:
        return 0.5 * self.astern_thrust_n * self.spacing_m

    def controls_for(self, thrust_n: float, torque_nm: float) -> tuple[float, float]:
        """Where the motors cannot give both, the torque comes first."""
        ahead, astern = self.max_thrust_n, self.max_thrust_n * self.astern_share
        split = min(max(torque_nm / self.spacing_m, -astern), astern)
        common = min(max(0.5 * thrust_n, abs(split) - astern), ahead - abs(split))
        port, starboard = (
            push / (ahead if push >= 0 else astern) for push in (common - split, common + split)
        )
        return 0.5 * (port + starboard), 0.5 * (port - starboard)

    def model(self, mass_kg: float) -> list[float]:
        return [*self.hull_model(TWIN, mass_kg), self.spacing_m / 2]

    def power_w(self, motion: Motion) -> float:
        return float(self.max_power_w * (abs(motion.port) ** 1.5 + abs(motion.starboard) ** 1.5))


@kernel
def twin_response(
    model: Floats, boat: Motion, throttle: float, rudder: float, off: Departure, dt: float
) -> Response:
    port, port_thrust = motor(model, boat.port, throttle + rudder, dt)
    starboard, starboard_thrust = motor(model, boat.starboard, throttle - rudder, dt)
    torque = off.turn * off.thrust * (starboard_thrust - port_thrust) * model[_ARM]
    surge, sway, yaw_rate = pushed(
        model, boat, off.thrust * (port_thrust + starboard_thrust), 0.0, torque, off, dt
    )
    return surge, sway, yaw_rate, port, starboard
