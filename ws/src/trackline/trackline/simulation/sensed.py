"""What passes from a boat's drivers to its autonomy in one process."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from trackline.sensors import Battery, ContactReports, Fix, Heading, WaterSample

Reading = Heading | Fix | Battery | WaterSample | ContactReports
TIME_DIGITS = 9  # a stamp is whole nanoseconds
_ANGLE_DIGITS = 8  # far coarser than a quaternion's error, and pi rounds down


@dataclass(frozen=True)
class Sensed:
    """What a boat's drivers report in one tick. Battery, contacts and water come less often."""

    heading: Heading
    fix: Fix
    battery: Battery | None
    contacts: ContactReports | None
    water: WaterSample | None = None

    def __iter__(self) -> Iterator[Reading]:
        return filter(None, (self.heading, self.fix, self.battery, self.water, self.contacts))


def rounded(reading: Any) -> Any:
    """To no more digits than a ROS message keeps, so that a replay is given the very same numbers."""
    changes: dict[str, object] = {"time_s": round(reading.time_s, TIME_DIGITS)}
    match reading:
        case Heading(yaw=yaw, sigma=sigma):
            changes |= {"yaw": round(yaw, _ANGLE_DIGITS), "sigma": round(sigma, _ANGLE_DIGITS)}
        case Battery(charge=charge, voltage_v=voltage_v):
            changes |= {"charge": float(np.float32(charge)), "voltage_v": float(np.float32(voltage_v))}
        case ContactReports(reports=reports):
            changes["reports"] = tuple(map(rounded, reports))
    return replace(reading, **changes)
