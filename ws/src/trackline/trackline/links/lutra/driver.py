"""The Lutra's driver: arms the board while the helm has the boat, and keeps its watchdog fed."""

import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from trackline.geometry.angles import from_compass
from trackline.links.driver.watchdog import Output, Watchdog
from trackline.links.lutra import wire
from trackline.links.lutra.options import LutraOptions
from trackline.links.lutra.wire import SensorData
from trackline.links.nmea import sentences
from trackline.messages import Event, Severity
from trackline.sensors import Battery, Fix, Heading, WaterQuantity, WaterSample
from trackline.timing import Every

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
_COMMAND_PERIOD_S = 0.1
_ASKING_PERIOD_S = 0.5
_ARMING_LIMIT_S = 12.0  # the speed controllers take 4 to 7 s
_BOOT_S = 1.5  # a restart takes longer, and forgets the choice of sensors
_OLD_FIRMWARE_ERROR = "Unknown command target."
_OLD_FIRMWARE = "the board's firmware arms only for a phone; it needs version 4.2"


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
            case sentences.PositionSentence() as position if report.kind == "gps":
                return self._fix(now, report.sensor, position)
        return []

    def _fix(self, now: float, receiver: str, position: sentences.PositionSentence) -> list[Output]:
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


class LutraDriver:
    def __init__(self, options: LutraOptions) -> None:
        self.watchdog = Watchdog("the Lutra's board", options)
        self._options = options
        self._reader, self._sensors = wire.Reader(), Sensors(options)
        self._commanding, self._asking = Every(_COMMAND_PERIOD_S), Every(_ASKING_PERIOD_S)
        self._is_active = self._is_armed = self._is_old = self._was_wanted = False
        self._arming_since_s: float | None = None
        self._battery_reports = Every(1.0)
        self._heard_s = -math.inf
        self._sent = b""

    @property
    def is_at_rest(self) -> bool:
        return not (self.watchdog.is_linked and self._is_active)

    def problem(self, now: float) -> str:
        if self._is_old:
            return self.watchdog.problem() or _OLD_FIRMWARE
        arming = "" if self._arming_since_s is None else "the speed controllers are arming"
        return self.watchdog.problem() or arming or self._sensors.problem(now)

    def exchange(self, now: float, received: bytes) -> bytes:
        greeting = b""
        for report in self._reader.read(received):
            may_have_booted, self._heard_s = abs(now - self._heard_s) > _BOOT_S, now
            if self.watchdog.heard(now) or may_have_booted:
                self._is_active = self._is_armed = self._is_old = False
                greeting = wire.choose_sensors(self._options)
            self._take(now, report)
        if self._battery_reports.is_due(now):
            for output in self._sensors.battery(now):
                self.watchdog.publish(output)
        self._give_up_arming(now)
        self.watchdog.tick(now)
        # Zeros go first: the board obeys its last motor command as soon as it is armed.
        return self._motors(now) + greeting + self._arming(now)

    def _take(self, now: float, report: wire.Report) -> None:
        match report:
            case wire.SensorData():
                for output in self._sensors.read(now, report):
                    self.watchdog.publish(output)
            case wire.BoardState(is_active):
                if self._is_armed and not is_active and self.watchdog.is_engaged:
                    self.watchdog.warn(now, "rearming", "the board disarmed itself, and is being armed again")
                self._is_active, self._is_armed = is_active, self._is_armed and is_active
            case wire.MotorStatus():
                if self.watchdog.is_engaged and not self._is_armed:
                    self.watchdog.publish(Event(now, Severity.INFO, "armed", "the motors are armed"))
                self._is_active = self._is_armed = True
            case wire.BoardError(text):
                self._is_old |= text == _OLD_FIRMWARE_ERROR
                self.watchdog.warn(now, "boat_says", _OLD_FIRMWARE if self._is_old else f"the board: {text}")

    def _give_up_arming(self, now: float) -> None:
        if self._is_old:
            self.watchdog.stand_down(now, "arming_failed", _OLD_FIRMWARE)
        if self._is_armed or self.watchdog.demand(now) is None:
            self._arming_since_s = None
        elif self._arming_since_s is None:
            self._arming_since_s = now
        elif abs(now - self._arming_since_s) > _ARMING_LIMIT_S:
            self.watchdog.stand_down(now, "arming_failed", f"the motors did not arm in {_ARMING_LIMIT_S:g} s")

    def _motors(self, now: float) -> bytes:
        """Anything but zero can pulse the motors of a disarmed board."""
        demand = self.watchdog.demand(now) if self._is_armed else None
        line = wire.drive(self._options, *(demand or (0.0, 0.0)))
        changed, self._sent = line != self._sent, line
        return line if self._commanding.is_due(now, anyway=changed) else b""

    def _arming(self, now: float) -> bytes:
        changed, self._was_wanted = self.watchdog.is_engaged != self._was_wanted, self.watchdog.is_engaged
        if not self._asking.is_due(now, anyway=changed):
            return b""
        if not self._is_active and self.watchdog.demand(now) is not None:
            return wire.ARM
        if self._is_active and not self.watchdog.is_engaged and self.watchdog.is_linked:
            return wire.DISARM
        return wire.ASK_STATE
