"""What the driver nodes share: the helm's topics in, the sensors' topics out, and a safe exit."""

from collections.abc import Callable
from typing import Any

from trackline_interfaces.srv import SetPilotingMode

from trackline import sensors, topics
from trackline.links.driver.ports import Port
from trackline.links.driver.watchdog import Driver, WireDriver
from trackline.messages import Event, HelmCommand, PilotingMode
from trackline.wiring import Topic
from trackline_ros.caller import Caller
from trackline_ros.host import RosHost

POLL_S = 0.02  # readings are stamped on arrival, so this is their error
_PARTING_LIMIT_S = 2.5


def outlet(host: RosHost, *outputs: Topic[Any]) -> Callable[[object], None]:
    """A way to publish an event, or a reading on whichever of the topics carries its kind."""
    publishers: dict[type, Callable[[Any], None]] = {t.kind: host.publisher(t) for t in outputs}
    publishers[Event] = host.publisher(topics.EVENTS)
    return lambda output: publishers[type(output)](output)


class Driving:
    """`exchange` is given the time, and passes whatever is due between the driver and its hardware."""

    def __init__(self, host: RosHost, driver: Driver, exchange: Callable[[float], None]) -> None:
        self._host, self._driver, self._exchange = host, driver, exchange
        self._publish = outlet(host, *sensors.SENSORS)
        self._helm = Caller(host, SetPilotingMode, topics.SET_MODE, lambda _: None)
        host.subscribe(
            topics.HELM_STATUS, lambda status: driver.watchdog.on_helm_status(host.now(), status), 10
        )
        host.subscribe(topics.HELM_COMMAND, self._on_command, depth=1)
        host.every_tick(self._poll, POLL_S)
        host.problem = lambda: driver.problem(host.now()) or host.silence(topics.HELM_COMMAND)
        host.closing.callback(host.spin_until, self._poll_is_at_rest, _PARTING_LIMIT_S)
        host.closing.callback(driver.watchdog.retire)

    def listen(self, kind: Any, topic: str, callback: Callable[[float, Any], None]) -> None:
        """For hardware that speaks ROS. It is volatile, so that no old state is replayed."""

        def receive(message: Any) -> None:
            callback(self._host.now(), message)
            self._deliver()

        self._host.listen(kind, topic, receive)

    def _poll(self) -> None:
        self._exchange(self._host.now())
        self._deliver()

    def _deliver(self) -> None:
        for output in self._driver.watchdog.drain():
            if isinstance(output, PilotingMode):
                self._helm.call(mode=output.value)
            else:
                self._publish(output)

    def _on_command(self, command: HelmCommand) -> None:
        self._driver.watchdog.on_helm_command(command)
        self._poll()

    def _poll_is_at_rest(self) -> bool:
        self._poll()
        return self._driver.is_at_rest


def drive_through(host: RosHost, driver: WireDriver, port: Port) -> None:
    def exchange(now: float) -> None:
        received = port.read(now)
        driver.watchdog.port_problem = port.problem
        port.write(driver.exchange(now, received))

    host.closing.callback(port.close)
    Driving(host, driver, exchange)
