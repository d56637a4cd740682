"""When a simulator that drives ROS 2 nodes takes its next step."""

import math

# How far each node may fall behind the clock before the clock waits for it. The executive is behind
# while it waits for a plan, so its figure is the planning latency that a fast run sees.
_ALLOWED_LAG_S = {"controller": 0.0, "helm": 0.0, "executive": 0.1, "recorder": 3.0}


class Pacer:
    """Runs at `time_scale` while the nodes keep up, and eases off as far as real time when they do not.

    So a busy machine sails the same mission more slowly, and a dead node is noticed as on the water.
    """

    def __init__(self, tick_s: float, time_scale: float) -> None:
        self.under_way = False  # until then there is no hurry, and nodes need the processor to start
        self._shortest_s = tick_s / time_scale
        self._longest_s = max(tick_s, self._shortest_s)
        self._ticked_s = -math.inf  # wall clock
        self._allowed_s: dict[tuple[str, str], float] = {}

    def heard(self, node: str, time_s: float, boat: str = "") -> None:
        """A node has done its work up to this simulated time. One never heard from is not waited for."""
        if node in _ALLOWED_LAG_S:
            self._allowed_s[boat, node] = time_s + _ALLOWED_LAG_S[node]

    def due_s(self, time_s: float) -> float:
        """The wall-clock time of the step from `time_s`, as things stand."""
        keeping_up = all(time_s <= allowed_s + 1e-6 for allowed_s in self._allowed_s.values())
        return self._ticked_s + (self._shortest_s if keeping_up and self.under_way else self._longest_s)

    def take_turn(self, time_s: float, wall_s: float) -> bool:
        """Whether to step now. A little lateness is made up, so that the rate does not sag."""
        due_s = self.due_s(time_s)
        if wall_s < due_s:
            return False
        self._ticked_s = max(due_s, wall_s - self._shortest_s / 2)
        return True
