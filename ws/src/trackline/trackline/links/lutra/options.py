"""The parameters of the `lutra` node."""

from typing import Annotated, Literal

from trackline.links.driver.options import DriverOptions
from trackline.links.driver.ports import check_address
from trackline.records import CheckedBy, described, ranged

BAUD = 115_200

Sensor = Literal["keep", "AdafruitGPS", "AtlasDO", "AtlasPH", "ES2", "HDS", "Empty"]


class LutraOptions(DriverOptions):
    port: Annotated[str, CheckedBy(check_address)] = described("The board's serial device")
    drive: Literal["propellers", "airboat"] = described(
        "Two propellers, or one fan on a steering servo", "propellers"
    )
    reverse_m0: bool = described("The port motor, or the fan, runs backwards", False)
    reverse_m1: bool = described("The starboard motor runs backwards", False)
    reverse_steering: bool = described("m0 is the starboard motor, or the servo turns the wrong way", False)
    heading_offset_deg: float = ranged(
        180.0, -360, 360, "deg", "True heading less the IMU's reading: its mounting, plus declination"
    )
    fix_sigma_m: float = ranged(2.5, 0.01, 50, "m", "Standard deviation of a fix, which RMC does not state")
    battery_cells: int = ranged(4, 0, 12, "", "LiPo cells in series; 0 leaves the charge unknown")
    sensor_1: Sensor = described("What is plugged into the board's port 1", "keep")
    sensor_2: Sensor = described("What is plugged into the board's port 2", "keep")
