"""Hosts the parts in one process, on a clock that it is told. The same inputs give the same outputs."""

import math
import time
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any

from trackline.graph import PARTS
from trackline.parts import Given
from trackline.timing import Stopwatch
from trackline.wiring import Service, Topic

Publish = Callable[[Topic[Any], Any], None]
_Action = Callable[[], object]

_RANKS = {part.name: rank for rank, part in enumerate(PARTS)}


class Graph:
    """`listener` hears every message. `against_the_clock` gives searches their deadlines, as on a boat."""

    def __init__(self, given: Given, listener: Publish, *, against_the_clock: bool = False) -> None:
        self.now = 0.0
        self.listener, self.against_the_clock = listener, against_the_clock
        self.silent: set[str] = set()  # parts that hear and do nothing, as if their processes hung
        self.parts: dict[str, Any] = {}
        self.hosts: dict[str, PartHost] = {}
        self.subscribers: dict[str, list[tuple[PartHost, Callable[[Any], None]]]] = defaultdict(list)
        self.servers: dict[str, tuple[PartHost, Callable[[Any], Any]]] = {}
        self.latched: dict[str, object] = {}
        self._held: deque[tuple[float, PartHost, list[_Action]]] = deque()
        self._given = given
        for name in _RANKS:
            self.launch(name)

    def launch(self, name: str) -> None:
        """Start a part. If it is running it starts afresh, as a process does that was killed."""
        for subscribers in self.subscribers.values():
            subscribers[:] = [entry for entry in subscribers if entry[0].name != name]
        self.silent.discard(name)
        self.hosts[name] = host = PartHost(self, name)
        self.parts[name] = host.run(PARTS[_RANKS[name]].start, host, self._given)

    def tick_parts(self) -> None:
        """Answers that are due arrive before the last timer, which is the executive's."""
        first, *others = self.hosts.values()
        for host in reversed(others):
            host.tick()
        latency_s = self._given.site.settings.simulation.planning_latency_s
        while self._held and abs(self.now - self._held[0][0]) >= latency_s - 1e-6:
            _, host, actions = self._held.popleft()
            host.run(host.outbox.extend, actions)
        first.tick()

    def publish(self, topic: Topic[Any], message: object) -> None:
        self.listener(topic, message)
        if topic.latched:
            self.latched[topic] = message
        for host, callback in self.subscribers[topic]:
            host.run(callback, message)

    def is_served(self, service: str) -> bool:
        return service in self.servers and self.servers[service][0].name not in self.silent

    def call(self, service: Service[Any, Any], request: object, on_answer: Callable[[Any], object]) -> None:
        if not self.is_served(service):
            return
        host, serve = self.servers[service]

        def answer() -> None:
            host.outbox.append(partial(on_answer, serve(request)))
            if service.slow:
                self._held.append((self.now, host, list(host.outbox)))
                host.outbox.clear()

        host.run(answer)


class PartHost:
    """What a part says waits in its outbox until its callback has returned, so none is ever re-entered."""

    def __init__(self, graph: Graph, name: str) -> None:
        self.name, self._graph = name, graph
        self.problem: Callable[[], str] = str
        self.counts: Callable[[], Mapping[str, int]] = dict
        self.closing = ExitStack()
        self.outbox: deque[_Action] = deque()
        self._timers: list[Callable[[], None]] = []
        self._is_sending = False

    def run(self, callback: Callable[..., Any], *arguments: object) -> Any:
        if self.name in self._graph.silent:
            return None
        try:
            return callback(*arguments)
        finally:
            if self.outbox and not self._is_sending:
                self._send()

    def tick(self) -> None:
        for timer in self._timers:
            self.run(timer)

    def now(self) -> float:
        return self._graph.now

    def every_tick(self, callback: Callable[[], None]) -> None:
        self._timers.append(callback)

    def stopwatch(self, deadline_s: float) -> Stopwatch:
        return (
            Stopwatch(deadline_s) if self._graph.against_the_clock else Stopwatch(math.inf, time.thread_time)
        )

    def publisher(self, topic: Topic[Any]) -> Callable[[Any], None]:
        return lambda message: self.outbox.append(partial(self._graph.publish, topic, message))

    def subscribe(self, topic: Topic[Any], callback: Callable[[Any], None], depth: int | None = None) -> None:
        subscribers = [*self._graph.subscribers[topic], (self, callback)]
        self._graph.subscribers[topic] = sorted(subscribers, key=lambda entry: _RANKS[entry[0].name])
        if topic in self._graph.latched:
            self.outbox.append(partial(callback, self._graph.latched[topic]))

    def silence(self, *topics: str) -> str:
        """Nobody asks after a part's health here."""
        return ""

    def serve(self, service: Service[Any, Any], answer: Callable[[Any], Any], refuse: object) -> None:
        self._graph.servers[service] = self, answer

    def client(self, service: Service[Any, Any], on_answer: Callable[[Any], None]) -> "_Client":
        return _Client(self._graph, self, service, on_answer)

    def serve_missions(self, start: Callable[[Any, bool], None], cancel: object) -> Callable[[Any], None]:
        self.start_mission = partial(self.run, start)
        return lambda _: None

    def _send(self) -> None:
        self._is_sending = True
        try:
            while self.outbox:
                self.outbox.popleft()()
        finally:
            self._is_sending = False


class _Client:
    def __init__(
        self, graph: Graph, host: PartHost, service: Service[Any, Any], on_answer: Callable[[Any], None]
    ) -> None:
        self.name, self.unanswered_since_s = str(service), math.inf
        self._graph, self._host, self._service, self._on_answer = graph, host, service, on_answer
        self._calls = 0

    def is_served(self) -> bool:
        return self._graph.is_served(self._service)

    def call(self, request: object) -> None:
        self._calls, self.unanswered_since_s = self._calls + 1, self._graph.now
        hear = partial(self._host.run, self._hear, self._calls)
        self._host.outbox.append(partial(self._graph.call, self._service, request, hear))

    def _hear(self, call: int, answer: object) -> None:
        if call == self._calls and self._graph.hosts[self._host.name] is self._host:
            self.unanswered_since_s = math.inf
            self._on_answer(answer)
