"""Hosts a part, or a driver, as an rclpy node: it speaks core messages, and reports its health."""

import math
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from functools import cache
from importlib import import_module
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.clock import Clock, ClockType
from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy, qos_profile_sensor_data

from trackline import topics
from trackline.launching.nodes import under
from trackline.links.ros.conversion import from_ros, ros_type, to_ros
from trackline.messages import Event, Severity
from trackline.ros_forms import header
from trackline.timing import TICK_S, Stopwatch
from trackline.wiring import Client, Service, Topic
from trackline_ros.caller import MALFORMED, Caller
from trackline_ros.parameters import Parameters

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

_HEALTH_CHECK_S = 0.25  # also the longest that a signal goes unnoticed
_HEALTH_REPORT_S = 1.0
_SILENCE_S = 3.0


@cache
def _ros_class(type_name: str) -> Any:
    package, folder, name = type_name.split("/")
    return getattr(import_module(f"{package}.{folder}"), name)


def make(type_name: str, **fields: Any) -> Any:
    return _ros_class(type_name)(**fields)


def _qos(channel: Topic[Any], depth: int, best_effort: bool) -> Any:
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.BEST_EFFORT if best_effort else ReliabilityPolicy.RELIABLE,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if channel.latched else DurabilityPolicy.VOLATILE,
    )


def _wrapper(kind: Any) -> str:
    """A service's request or response has a record's fields, or one field that holds it. This names that."""
    fields = kind.get_fields_and_field_types()
    return next((name for name, held in fields.items() if len(fields) == 1 and "/" in held), "")


def _unwrapped(message: Any) -> Any:
    return getattr(message, name) if (name := _wrapper(message)) else message


def _fields(kind: Any, record: object) -> dict[str, Any]:
    return {name: to_ros(make, record)} if (name := _wrapper(kind)) else vars(record)


class _Client:
    def __init__(self, host: "RosHost", service: Service[Any, Any], on_answer: Callable[[Any], None]) -> None:
        self.name, self._kind = str(service), _ros_class(service.ros_type)
        self.caller = Caller(
            host, self._kind, self.name, lambda reply: on_answer(from_ros(service.answer, _unwrapped(reply)))
        )

    def is_served(self) -> bool:
        return self.caller.is_served()

    @property
    def unanswered_since_s(self) -> float:
        return self.caller.unanswered_since_s

    def call(self, request: object) -> None:
        self.caller.call(**_fields(self._kind.Request, request))


class _LeanNode(Node):  # type: ignore[misc]
    """Without rclpy's listeners for mismatched QoS, which it would set up again each time that it waits.

    The other end of a mismatch still warns of it.
    """

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        options["event_callbacks"] = PublisherEventCallbacks(use_default_callbacks=False)
        return super().create_publisher(*arguments, **options)

    def create_subscription(self, *arguments: Any, **options: Any) -> Any:
        options["event_callbacks"] = SubscriptionEventCallbacks(use_default_callbacks=False)
        return super().create_subscription(*arguments, **options)


class RosHost:
    """Callbacks run one at a time, and none until the node has been made, with its kernels compiled."""

    def __init__(self, name: str) -> None:
        self.node = _LeanNode(name, automatically_declare_parameters_from_overrides=True)
        self.log = self.node.get_logger()
        self.parameters = Parameters(self.node)
        self.closing = ExitStack()  # unwound after the last callback, while ROS is still up
        self.problem: Callable[[], str] = str  # why the node cannot do its job; empty when it is ready
        self.counts: Callable[[], Mapping[str, int]] = dict  # told with its health
        self.exit_status = 0
        self._clients: list[_Client] = []
        self._stopping = False
        self._malformed = 0
        self._heard_s: dict[str, float] = {}
        self._reported = ("", -math.inf)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._diagnostics = self.node.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, 10)
        self.wall_timer(_HEALTH_CHECK_S, self._report_health)

    def now(self) -> float:
        return float(self.node.get_clock().now().nanoseconds / 10**9)

    def every_tick(self, callback: Callable[[], None], period_s: float = TICK_S) -> None:
        def tick() -> None:
            callback()
            for client in self._clients:  # last, so that none is out of date
                client.caller.flush()

        if self.node.get_parameter("use_sim_time").value:
            self.node.create_timer(period_s, tick)
        else:  # a timer on the system's clock would sleep for as long as that was set back
            self.wall_timer(period_s, tick)

    def wall_timer(self, period_s: float, callback: Callable[[], None]) -> Any:
        return self.node.create_timer(period_s, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def publisher(self, topic: Topic[Any], boat: str = "") -> Callable[[Any], None]:
        """Events are logged as well."""
        qos = _qos(topic, topic.depth, best_effort=False)
        publisher = self.node.create_publisher(_ros_class(ros_type(topic.kind)), under(boat, topic), qos)

        def publish(message: Any) -> None:
            publisher.publish(to_ros(make, message))
            if topic == topics.EVENTS:
                self.log_event(message)

        return publish

    def subscribe(
        self,
        topic: Any,
        callback: Callable[[Any], None],
        depth: int | None = None,
        boat: str = "",
        raw: bool = False,
    ) -> None:
        """With `raw`, the callback is given each message's bytes."""
        channel, topic = topic, under(boat, topic)

        def receive(message: Any) -> None:
            self._heard_s[topic] = self.now()
            callback(message if raw else from_ros(channel.kind, message))

        qos = _qos(channel, depth or channel.depth, channel.best_effort)
        self.listen(_ros_class(ros_type(channel.kind)), topic, receive, qos, raw=raw)

    def listen(
        self,
        kind: Any,
        topic: str,
        callback: Callable[[Any], None],
        qos: Any = qos_profile_sensor_data,
        raw: bool = False,
    ) -> None:
        """For ROS messages as they come. By default best effort, which matches whatever is offered."""

        def receive(message: Any) -> None:
            try:
                callback(message)
            except MALFORMED as error:
                self.note_malformed(topic, error)

        self.node.create_subscription(kind, topic, receive, qos, raw=raw)

    def log_event(self, event: Event) -> None:
        # rclpy ties a severity to each line of source that logs.
        if event.severity == Severity.INFO:
            self.log.info(event.text)
        elif event.severity == Severity.WARNING:
            self.log.warning(event.text)
        else:
            self.log.error(event.text)

    def serve(
        self,
        service: Service[Any, Any],
        answer: Callable[[Any], Any],
        refuse: Callable[[Any, Exception], Any],
    ) -> None:
        def respond(call: Any, response: Any) -> Any:
            asked = _unwrapped(call)
            try:
                result = answer(from_ros(service.request, asked))
            except MALFORMED as error:
                self.note_malformed(service, error)
                result = refuse(asked, error)
            return type(response)(**_fields(type(response), result))

        self.node.create_service(_ros_class(service.ros_type), str(service), respond)

    def client(self, service: Service[Any, Any], on_answer: Callable[[Any], None]) -> Client:
        self._clients.append(_Client(self, service, on_answer))
        return self._clients[-1]

    def serve_missions(
        self, start: Callable[[Any, bool], None], cancel: Callable[[], object]
    ) -> Callable[[Any], None]:
        from trackline_ros.mission_server import MissionServer

        return MissionServer(self, start, cancel).on_status

    def stopwatch(self, deadline_s: float) -> Stopwatch:
        return Stopwatch(deadline_s)

    def silence(self, *topics: str) -> str:
        """The problem, if any of these subscriptions has had nothing lately."""
        since_s = self.now() - _SILENCE_S
        silent = [topic for topic in topics if self._heard_s.get(topic, -math.inf) < since_s]
        return f"nothing on {', '.join(silent)}" if silent else ""

    def note_malformed(self, source: str, error: Exception) -> None:
        self._malformed += 1
        self.log.warning(
            f"ignored a malformed message on {source}: {error}",
            throttle_duration_sec=5.0,
        )

    def spin(self) -> None:
        while not self._stopping:
            self._spin_once(None)

    def spin_until(self, done: Callable[[], bool], limit_s: float) -> None:
        """For last business, while closing."""
        end = time.monotonic() + limit_s
        while not done() and time.monotonic() < end:
            self._spin_once(0.05)

    def stop(self, exit_status: int = 0) -> None:
        self._stopping = True
        self.exit_status = self.exit_status or exit_status

    def close(self) -> None:
        self._executor.shutdown()
        self.node.destroy_node()

    def _spin_once(self, timeout_s: float | None) -> None:
        try:
            self._executor.spin_once(timeout_s)
        except UnicodeDecodeError as error:  # rclpy raises it for a string that is not UTF-8
            self.note_malformed("a topic or service", error)

    def _report_health(self) -> None:
        problem, wall_s = self.problem(), time.monotonic()
        if (
            problem == self._reported[0]
            and wall_s - self._reported[1] < _HEALTH_REPORT_S - _HEALTH_CHECK_S / 2
        ):
            return
        self._reported = (problem, wall_s)
        counts = {"malformed_messages": self._malformed, **self.counts()}
        status = DiagnosticStatus(
            level=DiagnosticStatus.WARN if problem else DiagnosticStatus.OK,
            name=self.node.get_name(),
            message=problem or "ready",
            hardware_id=self.node.get_namespace(),
            values=[KeyValue(key=key, value=str(count)) for key, count in counts.items()],
        )
        self._diagnostics.publish(DiagnosticArray(header=header(make, self.now(), ""), status=[status]))
