"""A log's AIS reports, handed to the boat when the log has them."""

from bisect import bisect_right
from dataclasses import replace

from trackline.messages import ContactReport
from trackline.scenario import LoggedTraffic


class TrafficReplay:
    def __init__(self, traffic: LoggedTraffic) -> None:
        self._deliveries = traffic.deliveries
        self._next = 0

    def due(self, now: float, elapsed_s: float) -> list[ContactReport]:
        """Until the boat casts off, what was heard beforehand is repeated, for nodes that start late."""
        end = bisect_right(self._deliveries, elapsed_s, key=lambda delivery: delivery[0])
        due = self._deliveries[self._next : end]
        if elapsed_s > 0:
            self._next = end
        return [replace(report, time_s=report.time_s + now - elapsed_s) for _, report in due]
