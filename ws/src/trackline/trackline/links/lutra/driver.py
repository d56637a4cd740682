"""The Lutra's driver: arms the board while the helm has the boat, and keeps its watchdog fed."""

import math

from trackline.links.driver.watch import Watch
from trackline.links.lutra import wire
from trackline.links.lutra.options import LutraOptions
from trackline.links.lutra.sensors import Sensors
from trackline.messages import Event, Severity
from trackline.timing import Every

_COMMAND_PERIOD_S = 0.1
_ASKING_PERIOD_S = 0.5
_ARMING_LIMIT_S = 12.0  # the speed controllers take 4 to 7 s
_BOOT_S = 1.5  # a restart takes longer, and forgets the choice of sensors
_OLD_FIRMWARE_ERROR = "Unknown command target."
_OLD_FIRMWARE = "the board's firmware arms only for a phone; it needs version 4.2"


class LutraDriver:
    def __init__(self, options: LutraOptions) -> None:
        self.watch = Watch("the Lutra's board", options)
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
        return not (self.watch.is_linked and self._is_active)

    def problem(self, now: float) -> str:
        if self._is_old:
            return self.watch.problem() or _OLD_FIRMWARE
        arming = "" if self._arming_since_s is None else "the speed controllers are arming"
        return self.watch.problem() or arming or self._sensors.problem(now)

    def exchange(self, now: float, received: bytes) -> bytes:
        greeting = b""
        for report in self._reader.read(received):
            may_have_booted, self._heard_s = abs(now - self._heard_s) > _BOOT_S, now
            if self.watch.heard(now) or may_have_booted:
                self._is_active = self._is_armed = self._is_old = False
                greeting = wire.choose_sensors(self._options)
            self._take(now, report)
        if self._battery_reports.is_due(now):
            for output in self._sensors.battery(now):
                self.watch.publish(output)
        self._give_up_arming(now)
        self.watch.tick(now)
        # Zeros go first: the board obeys its last motor command as soon as it is armed.
        return self._motors(now) + greeting + self._arming(now)

    def _take(self, now: float, report: wire.Report) -> None:
        match report:
            case wire.SensorData():
                for output in self._sensors.read(now, report):
                    self.watch.publish(output)
            case wire.BoardState(is_active):
                if self._is_armed and not is_active and self.watch.is_engaged:
                    self.watch.warn(now, "rearming", "the board disarmed itself, and is being armed again")
                self._is_active, self._is_armed = is_active, self._is_armed and is_active
            case wire.MotorStatus():
                if self.watch.is_engaged and not self._is_armed:
                    self.watch.publish(Event(now, Severity.INFO, "armed", "the motors are armed"))
                self._is_active = self._is_armed = True
            case wire.BoardError(text):
                self._is_old |= text == _OLD_FIRMWARE_ERROR
                self.watch.warn(now, "boat_says", _OLD_FIRMWARE if self._is_old else f"the board: {text}")

    def _give_up_arming(self, now: float) -> None:
        if self._is_old:
            self.watch.stand_down(now, "arming_failed", _OLD_FIRMWARE)
        if self._is_armed or self.watch.demand(now) is None:
            self._arming_since_s = None
        elif self._arming_since_s is None:
            self._arming_since_s = now
        elif abs(now - self._arming_since_s) > _ARMING_LIMIT_S:
            self.watch.stand_down(now, "arming_failed", f"the motors did not arm in {_ARMING_LIMIT_S:g} s")

    def _motors(self, now: float) -> bytes:
        """Anything but zero can pulse the motors of a disarmed board."""
        demand = self.watch.demand(now) if self._is_armed else None
        line = wire.drive(self._options, *(demand or (0.0, 0.0)))
        changed, self._sent = line != self._sent, line
        return line if self._commanding.is_due(now, anyway=changed) else b""

    def _arming(self, now: float) -> bytes:
        changed, self._was_wanted = self.watch.is_engaged != self._was_wanted, self.watch.is_engaged
        if not self._asking.is_due(now, anyway=changed):
            return b""
        if not self._is_active and self.watch.demand(now) is not None:
            return wire.ARM
        if self._is_active and not self.watch.is_engaged and self.watch.is_linked:
            return wire.DISARM
        return wire.ASK_STATE
