"""Today's autonomy on a bag's inputs.

It runs in this process, and its commands go into a table. There is no node, publisher or driver to take
them anywhere else.
"""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from trackline import sensors, topics
from trackline.errors import CommandRefusedError
from trackline.links.bags.reader import Bag, Recorded
from trackline.links.bags.setup import LOCKSTEP, Setup
from trackline.messages import (
    Event,
    HelmCommand,
    KeepOuts,
    MissionState,
    Odometry,
    OperatorCommand,
    PilotingMode,
)
from trackline.playback.comparison import Comparison
from trackline.simulation.stack import Stack
from trackline.tasks.mission import Orders
from trackline.wiring import Topic
from trackline.world.site_map import KeepOut

# In the order that things with one stamp happen.
_TOPICS = (
    *sensors.SENSORS,
    topics.MANUAL_HELM,
    topics.HELM_COMMAND,
    topics.OPERATOR_COMMANDS,
    topics.KEEP_OUTS,
    topics.ORDERS,
    topics.EVENTS,
)
_DISORDER_S = 5.0  # how far behind one topic the recorder may be with another
_CLOCK_STEP_S = 0.5
_SHORTEST_TICK_S = 0.04  # the helm also speaks between ticks, when its mode changes
_LATE_S = 3.0


def replay(
    bag: Bag, namespace: str | None, settings: dict[str, object], progress: Callable[[float], None]
) -> Comparison:
    """`progress` is told the share that has been replayed."""
    boat = bag.own_boat(namespace)
    if (setup := bag.setup(boat)) is None:
        raise bag.error("Trackline's recorder did not make it, so it cannot be replayed")
    if absent := [
        topic for topic in (sensors.FIX, sensors.HEADING, topics.HELM_COMMAND) if topic not in boat
    ]:
        raise bag.error(f"it has nothing on {', '.join(absent)}, so it cannot be replayed")
    comparison = Comparison(setup := setup.changed(settings), settings)
    autonomy, records = _Replay(setup, comparison), bag.records(boat, _TOPICS)
    for record in records if setup.mode == LOCKSTEP else _by_stamp(records):
        autonomy.feed(record)
        if record.topic == sensors.FIX:
            progress(comparison.count / bag.counts[boat[topics.HELM_COMMAND]])
    if not comparison.count:
        raise bag.error("none of its helm commands can be read")
    comparison.warnings += bag.warnings()
    return comparison


def _by_stamp(records: Iterable[Recorded]) -> Iterator[Recorded]:
    """A recorder hears the topics in no fixed order."""
    waiting: list[tuple[float, int, int, Recorded]] = []
    reached_s = -math.inf
    for number, record in enumerate(records):
        time_s, has_stepped = min(record.message.time_s, record.time_s + _DISORDER_S), False
        if record.topic == topics.HELM_COMMAND:
            has_stepped, reached_s = time_s < reached_s - _CLOCK_STEP_S, time_s
        while waiting and (has_stepped or waiting[0][0] < reached_s - _DISORDER_S):
            yield heapq.heappop(waiting)[-1]
        heapq.heappush(waiting, (time_s, _TOPICS.index(record.topic), number, record))
    yield from (entry[-1] for entry in sorted(waiting))


class _Replay(Stack):
    """It takes a step for each recorded command. The boat goes where it went, whatever is decided now."""

    def __init__(self, setup: Setup, comparison: Comparison) -> None:
        super().__init__(setup.scenario.site, setup.seed or 0, self._hear)
        self._comparison, self._is_compared = comparison, True
        self._readings: list[object] = []
        self._recorded = HelmCommand(-math.inf, 0.0, 0.0)
        self._keep_outs: tuple[KeepOut, ...] = ()
        self._place = math.nan, math.nan
        self._orders: Orders | None = None  # until they can be carried out
        self._in_hand: Orders | None = None

    def feed(self, record: Recorded) -> None:
        topic, _, message = record
        match message:
            case _ if topic in sensors.SENSORS:
                self._readings.append(message)
            case _ if topic == topics.MANUAL_HELM:
                self.helm.on_command(PilotingMode.MANUAL, message)
            case HelmCommand():
                self._tick(message)
            case OperatorCommand():
                self._obey(message)
            case KeepOuts():
                self._keep_out_of(message.keep_outs)
            case Orders():
                self._take(message)
            case Event():
                self._comparison.recorded_events.append(message)

    def _tick(self, recorded: HelmCommand) -> None:
        if abs(recorded.time_s - self._recorded.time_s) < _SHORTEST_TICK_S:
            super().publish(topics.HELM_COMMAND, recorded)
            return
        readings, self._readings, self._recorded, self._is_compared = self._readings, [], recorded, False
        self.step(recorded.time_s, readings)
        self._begin()

    def _obey(self, word: OperatorCommand) -> None:
        try:
            self.obey(word.command)
        except CommandRefusedError as error:
            self._comparison.refusals.append((word.time_s, str(error)))

    def _keep_out_of(self, keep_outs: tuple[KeepOut, ...]) -> None:
        before, self._keep_outs = self._keep_outs, keep_outs
        for name in sorted({one.name for one in before} - {one.name for one in keep_outs}):
            self.set_keep_out(KeepOut(name))
        for keep_out in keep_outs:
            if keep_out not in before:
                self.set_keep_out(keep_out)

    def _take(self, orders: Orders) -> None:
        is_busy = self.executive.outcome is None and self.executive.state != MissionState.IDLE
        if is_busy and self._in_hand is not None and orders.mission == self._in_hand.mission:
            self._comparison.warn("the executive was restarted in the recording, and is not in the replay")
            return
        self._orders = orders
        self._comparison.start_s = min(self._comparison.start_s, orders.time_s)
        self._begin()

    def _begin(self) -> None:
        """A bag can open with its orders, before there is any odometry to start with."""
        if (orders := self._orders) is None:
            return
        try:
            self.begin(orders.mission, unattended=orders.unattended)
        except CommandRefusedError:
            return
        self._orders, self._in_hand = None, orders
        if self.now - orders.time_s > _LATE_S:
            late_s = self.now - orders.time_s
            self._comparison.warn(f"the replay began the mission {late_s:.0f} s late, with nothing done")

    def publish(self, topic: Topic[Any], message: Any) -> None:
        """The current is estimated from motion and commands, which must be those that moved the boat."""
        if topic != topics.HELM_COMMAND:
            super().publish(topic, message)
        elif not self._is_compared:
            self._is_compared = True
            self._comparison.add(self._recorded, message, *self._place)
            super().publish(topic, self._recorded)

    def _hear(self, topic: Topic[Any], message: object) -> None:
        if isinstance(message, Odometry):
            self._place = message.x, message.y
        elif isinstance(message, Event):
            self._comparison.replayed_events.append(message)
