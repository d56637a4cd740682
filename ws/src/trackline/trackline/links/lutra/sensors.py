"""The board's sensor reports, as core messages."""

import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from trackline.geometry.angles import from_compass
from trackline.links.driver.watch import Output
from trackline.links.lutra.options import LutraOptions
from trackline.links.lutra.wire import SensorData
from trackline.links.nmea import sentences
from trackline.sensors import Battery, Fix, Heading, WaterQuantity, WaterSample

_SILENCE_S = 2.0
_LEAST_CALIBRATION = 2  # of the magnetometer, out of 3
_HEADING_SIGMA = math.radians(1.0)  # from one reading to the next
_SHORTEST_RATE_STEP_S = 0.1  # readings bunched by the USB driver say nothing of the turn rate
# A resting LiPo cell. Empty is 3.5 V, below which a Lutra's pack should never go.
_CELL_VOLTS = (3.5, 3.6, 3.7, 3.75, 3.8, 3.85, 3.95, 4.1, 4.2)
_CELL_CHARGE = (0.0, 0.03, 0.12, 0.25, 0.42, 0.55, 0.7, 0.88, 1.0)
_PLAUSIBLE_CELL_VOLTS = (2.5, 4.4)  # outside, the board is on USB power or the cell count is wrong
_VOLTAGES_KEPT = 6  # half a minute's; the highest has sagged least under the motors' load
_VOLTAGE_LIFE_S = 6.0
_WATER = {
    "es2": (WaterQuantity.CONDUCTIVITY, WaterQuantity.TEMPERATURE),
    "atlas_do": (WaterQuantity.DISSOLVED_OXYGEN,),
    "atlas_ph": (WaterQuantity.PH,),
}


class Sensors:
    def __init__(self, options: LutraOptions) -> None:
        self._options = options
        self._receiver, self._fix_s = "", -math.inf
        self._heading = Heading(-math.inf, 0.0, 0.0, 0.0)
        self._imu_s = self._voltage_s = -math.inf
        self._voltages: deque[float] = deque(maxlen=_VOLTAGES_KEPT)
        self._readers: dict[str, Callable[[float, SensorData], list[Output]]] = {
            "gps": self._nmea,
            "hds": self._nmea,
            "imu": self._imu,
            "battery": self._voltage,
            **dict.fromkeys(_WATER, self._water),
        }

    def read(self, now: float, report: SensorData) -> list[Output]:
        """Nothing for a damaged report, or for a probe's own chatter such as *OK."""
        if reader := self._readers.get(report.kind):
            with suppress(ValueError):
                return reader(now, report)
        return []

    def problem(self, now: float) -> str:
        if self._options.use_gps and abs(now - self._fix_s) > _SILENCE_S:
            return "the board's GPS has no fix"
        if self._options.use_compass and abs(now - self._imu_s) > _SILENCE_S:
            return "the board sends no heading; the stock firmware leaves its IMU out"
        if self._options.use_compass and abs(now - self._heading.time_s) > _SILENCE_S:
            return "the IMU's magnetometer is not calibrated"
        return ""

    def _nmea(self, now: float, report: SensorData) -> list[Output]:
        match sentences.parse(report.data):
            case sentences.Depth(depth_m):
                return [WaterSample(now, report.sensor, WaterQuantity.DEPTH, depth_m)]
            case sentences.Position() as position if report.kind == "gps":
                return self._fix(now, report.sensor, position)
        return []

    def _fix(self, now: float, receiver: str, position: sentences.Position) -> list[Output]:
        """Of two receivers, the one in use is kept until it loses its fix, since they never quite agree."""
        if receiver != self._receiver and abs(now - self._fix_s) < _SILENCE_S / 2:
            return []
        if position.latitude_deg is None or position.longitude_deg is None:
            return [Fix(now, math.nan, math.nan, math.nan)]
        self._receiver, self._fix_s = receiver, now
        return [Fix(now, position.latitude_deg, position.longitude_deg, self._options.fix_sigma_m)]

    def _imu(self, now: float, report: SensorData) -> list[Output]:
        reading_deg, _, magnetometer, _, _ = _numbers(report.data.split(","))
        self._imu_s = now
        last, dt = self._heading, now - self._heading.time_s
        if magnetometer < _LEAST_CALIBRATION or 0 <= dt < _SHORTEST_RATE_STEP_S:
            return []
        yaw = from_compass(reading_deg + self._options.heading_offset_deg)
        # The board does not pass on the gyro.
        rate = math.remainder(yaw - last.yaw, math.tau) / dt if 0 < dt < _SILENCE_S else 0.0
        self._heading = Heading(now, yaw, rate, _HEADING_SIGMA)
        return [self._heading]

    def _voltage(self, now: float, report: SensorData) -> list[Output]:
        (volts,) = _numbers(report.data.split()[:1])
        self._voltages.append(volts)
        self._voltage_s = now
        return []

    def battery(self, now: float) -> list[Output]:
        """The latest reading, which the board renews only every 5 s."""
        if abs(now - self._voltage_s) > _VOLTAGE_LIFE_S:
            return []
        volts, cells, (low, high) = self._voltages[-1], self._options.battery_cells, _PLAUSIBLE_CELL_VOLTS
        if not cells * low < max(self._voltages) < cells * high:
            return [Battery(now, math.nan, volts)]
        return [Battery(now, float(np.interp(max(self._voltages) / cells, _CELL_VOLTS, _CELL_CHARGE)), volts)]

    def _water(self, now: float, report: SensorData) -> list[Output]:
        pairs = zip(_WATER[report.kind], _numbers(report.data.split()), strict=True)
        return [WaterSample(now, report.sensor, quantity, value) for quantity, value in pairs]


def _numbers(texts: list[str]) -> list[float]:
    numbers = list(map(float, texts))
    if not all(map(math.isfinite, numbers)):
        raise ValueError("not finite")
    return numbers
