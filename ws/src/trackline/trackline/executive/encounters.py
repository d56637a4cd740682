"""Turns the encounters that come with each plan into events, one for each change."""

from collections.abc import Callable, Sequence

from trackline.messages import Severity
from trackline.world.traffic.encounter import Conduct, Encounter, Situation

_SITUATIONS = {
    Situation.HEAD_ON: "{} is head-on",
    Situation.CROSSING_GIVE_WAY: "{} is crossing from starboard",
    Situation.CROSSING_STAND_ON: "{} is crossing from port",
    Situation.OVERTAKING: "overtaking {}",
    Situation.OVERTAKEN: "{} is overtaking",
}
_ACTIONS = {
    Conduct.STAND_ON: "standing on",
    Conduct.TURN_TO_STARBOARD: "turning to starboard",
    Conduct.TURN_TO_PORT: "turning to port",
    Conduct.SLOW_DOWN: "slowing down",
    Conduct.KEEP_CLEAR: "keeping clear",
}


class EncounterLog:
    def __init__(self, emit: Callable[[Severity, str, str], None]) -> None:
        self._emit = emit
        self._told: dict[str, tuple[Situation, Conduct]] = {}

    def on_encounters(self, encounters: Sequence[Encounter]) -> None:
        before, self._told = self._told, {one.contact: (one.situation, one.action) for one in encounters}
        for name in before:
            if name not in self._told:
                self._emit(Severity.INFO, "encounter_ended", f"the encounter with {name} is over")
        for one in encounters:
            if before.get(one.contact) != self._told[one.contact]:
                self._emit(Severity.INFO, "encounter", _describe(one))


def _describe(encounter: Encounter) -> str:
    return (
        f"{_SITUATIONS[encounter.situation].format(encounter.contact)}: {_ACTIONS[encounter.action]} "
        f"(closest {encounter.closest_m:.0f} m in {encounter.closest_in_s:.0f} s as things stand; "
        f"safe distance {encounter.passing_m:.0f} m)"
    )
