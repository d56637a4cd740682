"""An rclpy node that speaks core messages, and reports its health."""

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
from std_srvs.srv import Trigger
from trackline_interfaces.msg import Heartbeat

from trackline import topics
from trackline.errors import CommandRefusedError
from trackline.links.graph.nodes import under
from trackline.links.ros import channels
from trackline.links.ros.conversion import from_ros, ros_type, to_ros
from trackline.messages import Event, Severity
from trackline.ros_forms import header, stamp
from trackline.timing import TICK_S
from trackline.wiring import Topic
from trackline_ros.parameters import Parameters

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

# What a message with impossible contents raises, in conversion or in the core's arithmetic.
MALFORMED = (ValueError, ArithmeticError)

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


class Host:
    """Callbacks run one at a time, and none until the node has been made, with its kernels compiled."""

    def __init__(self, name: str) -> None:
        self.node = _LeanNode(name, automatically_declare_parameters_from_overrides=True)
        self.log = self.node.get_logger()
        self.parameters = Parameters(self.node)
        self.closing = ExitStack()  # unwound after the last callback, while ROS is still up
        self.problem: Callable[[], str] = str  # why the node cannot do its job; empty when it is ready
        self.counts: Callable[[], Mapping[str, int]] = dict  # told with its health
        self.exit_status = 0
        self._name = name
        self._stopping = False
        self._malformed = 0
        self._heard_s: dict[str, float] = {}
        self._reported = ("", -math.inf)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._diagnostics = self.node.create_publisher(DiagnosticArray, channels.DIAGNOSTICS, 10)
        self.wall_timer(_HEALTH_CHECK_S, self._report_health)

    def now(self) -> float:
        return float(self.node.get_clock().now().nanoseconds / 10**9)

    def every_tick(self, callback: Callable[[], None], period_s: float = TICK_S) -> None:
        if self.node.get_parameter("use_sim_time").value:
            self.node.create_timer(period_s, callback)
        else:  # a timer on the system's clock would sleep for as long as that was set back
            self.wall_timer(period_s, callback)

    def wall_timer(self, period_s: float, callback: Callable[[], None]) -> Any:
        return self.node.create_timer(period_s, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))

    def publisher(self, topic: Topic[Any], boat: str = "") -> Callable[[object], None]:
        channel = topic
        qos = _qos(channel, channel.depth, best_effort=False)
        publisher = self.node.create_publisher(_ros_class(ros_type(channel.kind)), under(boat, topic), qos)
        return lambda message: publisher.publish(to_ros(make, message))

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

    def reporter(self) -> Callable[[Event], None]:
        """A way to publish an event and log it."""
        publish = self.publisher(topics.EVENTS)

        def report(event: Event) -> None:
            publish(event)
            self.log_event(event)

        return report

    def log_event(self, event: Event) -> None:
        # rclpy ties a severity to each line of source that logs.
        if event.severity == Severity.INFO:
            self.log.info(event.text)
        elif event.severity == Severity.WARNING:
            self.log.warning(event.text)
        else:
            self.log.error(event.text)

    def command(self, name: str, obey: Callable[[], str]) -> None:
        """A Trigger service. `obey` gives the answer, or raises CommandRefusedError."""

        def serve(_: Any, response: Any) -> Any:
            try:
                response.message, response.success = obey(), True
            except CommandRefusedError as error:
                response.message = str(error)
            return response

        self.node.create_service(Trigger, name, serve)

    def serve(
        self,
        service: Any,
        name: str,
        kind: type,
        answer: Callable[[Any], object],
        refuse: Callable[[Any, Exception], object],
    ) -> None:
        """A service with one record each way. `refuse` answers a malformed one, given as it came."""
        (asked,) = service.Request.get_fields_and_field_types()
        (answered,) = service.Response.get_fields_and_field_types()

        def respond(call: Any, response: Any) -> Any:
            try:
                result = answer(from_ros(kind, getattr(call, asked)))
            except MALFORMED as error:
                self.note_malformed(name, error)
                result = refuse(getattr(call, asked), error)
            setattr(response, answered, to_ros(make, result))
            return response

        self.node.create_service(service, name, respond)

    def silence(self, *topics: str) -> str:
        """The problem, if any of these subscriptions has had nothing lately."""
        since_s = self.now() - _SILENCE_S
        silent = [topic for topic in topics if self._heard_s.get(topic, -math.inf) < since_s]
        return f"nothing on {', '.join(silent)}" if silent else ""

    def heartbeat(self) -> Callable[[float], None]:
        """A way to say that this node has done all its work up to a time."""
        publisher = self.node.create_publisher(Heartbeat, channels.HEARTBEAT, 10)
        return lambda time_s: publisher.publish(Heartbeat(stamp=stamp(make, time_s), node=self._name))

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

    def destroy(self) -> None:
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
