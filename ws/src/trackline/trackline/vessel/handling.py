"""What a twin drive can do at close quarters, and the controls that give a wanted thrust and torque."""

import math
from typing import TypeGuard

from trackline.vessel.description import RudderDrive, TwinDrive

_LEAST_ASTERN_SHARE = 0.15  # with less, a boat can neither stop nor turn on the spot to any purpose


def goes_astern(drive: RudderDrive | TwinDrive) -> TypeGuard[TwinDrive]:
    return isinstance(drive, TwinDrive) and drive.astern_share >= _LEAST_ASTERN_SHARE


def astern_thrust_n(drive: TwinDrive) -> float:
    return 2.0 * drive.max_thrust_n * drive.astern_share


def pivot_torque_nm(drive: TwinDrive) -> float:
    """The most with no thrust ahead or astern."""
    return 0.5 * astern_thrust_n(drive) * drive.spacing_m


def drag(coefficients: tuple[float, float], speed: float) -> float:
    return speed * (coefficients[0] + coefficients[1] * abs(speed))


def steady_speed(coefficients: tuple[float, float], push: float) -> float:
    """The speed at which drag balances a push."""
    linear, quadratic = coefficients
    return 2.0 * push / (linear + math.sqrt(linear * linear + 4.0 * quadratic * push))


def controls_for(drive: TwinDrive, thrust_n: float, torque_nm: float) -> tuple[float, float]:
    """Throttle and rudder. Where the motors cannot give both, the torque comes first."""
    ahead, astern = drive.max_thrust_n, drive.max_thrust_n * drive.astern_share
    split = min(max(torque_nm / drive.spacing_m, -astern), astern)
    common = min(max(0.5 * thrust_n, abs(split) - astern), ahead - abs(split))
    port, starboard = (push / (ahead if push >= 0 else astern) for push in (common - split, common + split))
    return 0.5 * (port + starboard), 0.5 * (port - starboard)
