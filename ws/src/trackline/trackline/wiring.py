"""The words in which a part declares its inputs, outputs, services and timers.

A part is made with a `Host`, and tells it all of those. ROS 2 is one host; lockstep and replay share the
other. Every host runs a part's callbacks one at a time, and sends what it says in the order that it was said.
"""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeVar

from trackline.errors import CommandRefusedError, InputError
from trackline.timing import Stopwatch

_Message = TypeVar("_Message")
_Request = TypeVar("_Request")
_Answer = TypeVar("_Answer")


class _Name(str):
    """Relative to a boat's namespace."""

    def __new__(cls, name: str, *_: object, **__: object) -> Self:
        return super().__new__(cls, name)


class Topic(_Name, Generic[_Message]):
    def __init__(
        self,
        name: str,
        kind: type[_Message],
        depth: int = 10,
        latched: bool = False,
        best_effort: bool = False,
    ) -> None:
        self.kind, self.depth = kind, depth
        self.latched = latched  # transient local: a late joiner gets the last `depth` messages
        self.best_effort = best_effort  # for subscribers, so that they match whatever a driver offers


class Service(_Name, Generic[_Request, _Answer]):
    def __init__(
        self, name: str, ros_type: str, request: type[_Request], answer: type[_Answer], slow: bool = False
    ) -> None:
        self.ros_type, self.request, self.answer = ros_type, request, answer
        self.slow = slow  # a search, whose answer lockstep holds back for simulation.planning_latency_s


@dataclass(frozen=True)
class Nothing:
    """The request of a command that needs no details."""


@dataclass(frozen=True)
class Reply:
    success: bool
    message: str


class Client(Protocol):
    """It never blocks, and only the answer to its latest call is heard."""

    name: str

    @property
    def unanswered_since_s(self) -> float:
        """Infinite when no answer is awaited."""

    def call(self, request: Any) -> None: ...

    def is_served(self) -> bool: ...


class Host(Protocol):
    problem: Callable[[], str]  # why the part cannot do its job; empty when it is ready
    counts: Callable[[], Mapping[str, int]]  # told with its health
    closing: ExitStack  # unwound after the last callback, while messages can still be sent

    def now(self) -> float: ...

    def every_tick(self, callback: Callable[[], None]) -> None: ...

    def stopwatch(self, deadline_s: float) -> Stopwatch:
        """Where a run must repeat, the deadline never comes."""

    def publisher(self, topic: Topic[_Message]) -> Callable[[_Message], None]: ...

    def subscribe(
        self, topic: Topic[_Message], callback: Callable[[_Message], None], depth: int | None = None
    ) -> None: ...

    def silence(self, *topics: str) -> str:
        """The problem, if any of these subscriptions has had nothing lately."""

    def serve(
        self,
        service: Service[_Request, _Answer],
        answer: Callable[[_Request], _Answer],
        refuse: Callable[[Any, Exception], _Answer],
    ) -> None:
        """`refuse` answers a malformed request, which it is given as the ROS message that came."""

    def client(self, service: Service[Any, _Answer], on_answer: Callable[[_Answer], None]) -> Client: ...

    def serve_missions(
        self, start: Callable[[Any, bool], None], cancel: Callable[[], object]
    ) -> Callable[[Any], None]:
        """`start` is given a mission, and whether it is unattended. Gives a way to tell how it goes."""


def serve_command(host: Host, service: Service[_Request, Reply], obey: Callable[[_Request], str]) -> None:
    """`obey` gives the words of the reply, or raises those of a refusal."""

    def refuse(_: Any, error: Exception) -> Reply:
        return Reply(False, str(error))

    def answer(request: _Request) -> Reply:
        try:
            return Reply(True, obey(request))
        except (CommandRefusedError, InputError) as error:
            return refuse(request, error)

    host.serve(service, answer, refuse)
