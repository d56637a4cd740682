"""What passes from a boat's drivers to its autonomy in one process."""

from dataclasses import dataclass

from trackline.messages import Battery, ContactReports, Fix, Heading, WaterSample


@dataclass(frozen=True)
class Sensed:
    """What a boat's drivers report in one tick. Battery, contacts and water come less often."""

    heading: Heading
    fix: Fix
    battery: Battery | None
    contacts: ContactReports | None
    water: WaterSample | None = None
