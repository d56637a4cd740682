"""Arming and modes. Only what the autopilot's heartbeat confirms is believed."""

import math
from enum import Enum, auto

from trackline.links.ardupilot.requests import GUIDED, HOLD, Arm, SetMode
from trackline.links.driver.watchdog import Watchdog
from trackline.messages import Event, Severity
from trackline.timing import Every

_ASK_AGAIN_S = 1.0
_IN_FLIGHT_S = 2.5  # a change seen this soon after asking for it is ours
_PATIENCE_S = 5.0


class Intent(Enum):
    RELEASE = auto()
    STOP = auto()  # no thrust for now. In GUIDED a boat would hold its place under power
    DRIVE = auto()


class Arming:
    """Takes charge when the boat is first to be driven, and gives it back in HOLD, armed as it was found.

    While not in charge it asks for nothing at all. A change that it did not ask for ends its charge.
    """

    def __init__(self, watch: Watchdog) -> None:
        self.mode, self.armed = "", False
        self._watch = watch
        self._in_charge = self._disarm_after = self._has_looked = False
        self._asked_s: dict[SetMode | Arm, float] = {}
        self._pending: SetMode | Arm | None = None
        self._pending_s = self._now = -math.inf
        self._asking = Every(_ASK_AGAIN_S)
        self._excuse = ""

    @property
    def is_at_rest(self) -> bool:
        return not self._in_charge

    @property
    def may_drive(self) -> bool:
        return self._in_charge and self.armed

    def problem(self) -> str:
        return self._refusal() if self._is_refused(self._now) else ""

    def on_complaint(self, text: str) -> None:
        """Such as a failed pre-arm check."""
        self._excuse = text

    def on_state(self, now: float, mode: str, armed: bool) -> None:
        switched, disarmed = mode != self.mode, self.armed and not armed
        is_ours = bool(self.mode) and (self._in_charge or self._watch.is_engaged)
        if is_ours and switched and not self._was_asked(now, SetMode(mode)):
            self._give_way(now, f"the autopilot was switched to {mode}")
        elif is_ours and disarmed and not self._was_asked(now, Arm(False)):
            self._give_way(now, "the autopilot was disarmed")
        elif self._in_charge and armed and not self.armed:
            self._watch.publish(Event(now, Severity.INFO, "armed", "the autopilot is armed"))
        if armed != self.armed:
            self._asked_s.pop(Arm(armed), None)
        self.mode, self.armed = mode, armed

    def requests(self, now: float, intent: Intent) -> list[SetMode | Arm]:
        """Call only while the link is up."""
        self._take_charge(intent)
        step = self._next_step(intent) if self._in_charge else None
        changed, self._pending, self._now = step != self._pending, step, now
        if changed:
            self._pending_s, self._excuse = now, ""
        if step is None:
            self._in_charge &= intent != Intent.RELEASE or self._may_yet_move(now)
            return []
        if self._is_refused(now):
            self._watch.stand_down(now, "arming_failed", self._refusal())
        if not self._asking.is_due(now, anyway=changed):
            return []
        self._asked_s[step] = now
        self._disarm_after |= step == Arm(True)
        return [step]

    def _take_charge(self, intent: Intent) -> None:
        # A driver that died under way has left the boat loitering in GUIDED.
        orphaned = self._watch.found_under_way and not self._has_looked and self.mode == GUIDED
        self._has_looked |= self._watch.found_under_way
        if not self._in_charge and (intent == Intent.DRIVE or orphaned):
            self._in_charge, self._disarm_after = True, False

    def _next_step(self, intent: Intent) -> SetMode | Arm | None:
        # Arming is done in HOLD: in any other mode the boat might set off at once.
        mode = GUIDED if intent == Intent.DRIVE and self.armed else HOLD
        overtaken = mode == HOLD and self._pending == SetMode(GUIDED)  # asked for, and perhaps entered
        if self.mode != mode or overtaken:
            return SetMode(mode)
        if intent == Intent.DRIVE and not self.armed:
            return Arm(True)
        if intent == Intent.RELEASE and self.armed and self._disarm_after:
            return Arm(False)
        return None

    def _was_asked(self, now: float, step: SetMode | Arm) -> bool:
        return abs(now - self._asked_s.pop(step, -math.inf)) <= _IN_FLIGHT_S

    def _may_yet_move(self, now: float) -> bool:
        asked_s = (self._asked_s.get(step, -math.inf) for step in (Arm(True), SetMode(GUIDED)))
        return any(abs(now - time_s) <= _IN_FLIGHT_S for time_s in asked_s)

    def _give_way(self, now: float, reason: str) -> None:
        self._in_charge, self._pending = False, None
        self._asked_s.clear()
        self._watch.stand_down(now, "takeover", f"{reason} by an operator or by its own failsafe")

    def _is_refused(self, now: float) -> bool:
        return self._pending is not None and abs(now - self._pending_s) > _PATIENCE_S

    def _refusal(self) -> str:
        step = self._pending
        deed = f"enter {step.mode}" if isinstance(step, SetMode) else "arm" if step == Arm(True) else "disarm"
        return f"the autopilot will not {deed}" + (f" ({self._excuse})" if self._excuse else "")
