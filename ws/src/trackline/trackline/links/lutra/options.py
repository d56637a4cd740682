"""The parameters of the `lutra` node."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from trackline.links.driver.options import DriverOptions
from trackline.links.driver.ports import check_address
from trackline.settings import ranged

BAUD = 115_200

Sensor = Literal["keep", "AdafruitGPS", "AtlasDO", "AtlasPH", "ES2", "HDS", "Empty"]


class LutraOptions(DriverOptions):
    port: Annotated[str, AfterValidator(check_address)] = Field(description="The board's serial device")
    drive: Literal["propellers", "airboat"] = Field(
        default="propellers", description="Two propellers, or one fan on a steering servo"
    )
    reverse_m0: bool = Field(default=False, description="The port motor, or the fan, runs backwards")
    reverse_m1: bool = Field(default=False, description="The starboard motor runs backwards")
    reverse_steering: bool = Field(
        default=False, description="m0 is the starboard motor, or the servo turns the wrong way"
    )
    heading_offset_deg: float = ranged(
        180.0, -360, 360, "deg", "True heading less the IMU's reading: its mounting, plus declination"
    )
    fix_sigma_m: float = ranged(2.5, 0.01, 50, "m", "Standard deviation of a fix, which RMC does not state")
    battery_cells: int = ranged(4, 0, 12, "", "LiPo cells in series; 0 leaves the charge unknown")
    sensor_1: Sensor = Field(default="keep", description="What is plugged into the board's port 1")
    sensor_2: Sensor = Field(default="keep", description="What is plugged into the board's port 2")
