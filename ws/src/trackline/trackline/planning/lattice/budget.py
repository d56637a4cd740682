"""How much searching one call of the planner may do."""

from collections.abc import Callable

from trackline.settings import Settings

_SEARCH_SHARE = 0.6  # of the call's deadline; the ordinary planner may need the rest


def _expansions_per_call(settings: Settings) -> float:
    return _SEARCH_SHARE * settings.planner.deadline_s * settings.lattice.expansions_per_s


def waiting_rate(settings: Settings) -> float:
    """Expansions in each second that the boat waits: the search has only part of each planning cycle."""
    return _expansions_per_call(settings) / settings.executive.plan_period_s


class Budget:
    """The limit in expansions stands for the deadline in lockstep, where no time passes."""

    def __init__(self, settings: Settings, time_left: Callable[[], float]) -> None:
        self._allowed, self.time_left = _expansions_per_call(settings), time_left
        self.spent = 0

    @property
    def is_used(self) -> bool:
        return self.spent >= self._allowed or self.time_left() <= 1.0 - _SEARCH_SHARE
