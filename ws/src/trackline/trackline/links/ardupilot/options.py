"""The parameters of the `mavlink` and `mavros` nodes."""

from typing import Annotated

from trackline.links.driver.options import DriverOptions
from trackline.links.driver.ports import check_address
from trackline.records import CheckedBy, described, ranged


class ArduPilotOptions(DriverOptions):
    lead_s: float = ranged(1.0, 0, 5, "s", "How far setpoints lead the vessel model, for the autopilot's lag")


class MavlinkOptions(ArduPilotOptions):
    connection: Annotated[str, CheckedBy(check_address)] = described(
        "A serial device, udpin:HOST:PORT, udpout:HOST:PORT or tcp:HOST:PORT"
    )
    baud: int = ranged(115_200, 9600, 2_000_000, "", "Of a serial device")
    system_id: int = ranged(1, 1, 254, "", "The autopilot's MAVLink system id")


class MavrosOptions(ArduPilotOptions):
    mavros: str = described(
        "The namespace of MAVROS; without a leading / it lies within the boat's",
        "mavros",
        pattern=r"^/?[A-Za-z][A-Za-z0-9]*([_/][A-Za-z0-9]+)*$",
    )
    arm_by_hand: bool = described(
        "Leave arming and GUIDED to you. A stopped boat then stays under power", False
    )
