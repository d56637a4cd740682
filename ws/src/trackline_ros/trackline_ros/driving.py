"""What the driver nodes share: the helm's topics in, the sensors' topics out, and a safe exit."""

from collections.abc import Callable

from trackline_interfaces.srv import SetPilotingMode

from trackline.links.driver.ports import Port
from trackline.links.driver.watch import Driver, WireDriver
from trackline.links.ros import channels
from trackline.links.ros.channels import CHANNELS
from trackline.messages import Event, HelmCommand, PilotingMode
from trackline.topics import Topic
from trackline_ros.caller import Caller
from trackline_ros.host import Host

_POLL_S = 0.02  # readings are stamped on arrival, so this is their error
_PARTING_LIMIT_S = 2.5
_OUTPUTS = (Topic.FIX, Topic.HEADING, Topic.BATTERY, Topic.WATER, Topic.CONTACT_REPORTS)


class Driving:
    """`exchange` is given the time, and passes whatever is due between the driver and its hardware."""

    def __init__(self, host: Host, driver: Driver, exchange: Callable[[float], None]) -> None:
        self._host, self._driver, self._exchange = host, driver, exchange
        self._publishers = {CHANNELS[topic].kind: host.publisher(topic) for topic in _OUTPUTS}
        self._report = host.reporter()
        self._helm = Caller(host, SetPilotingMode, channels.SET_MODE, lambda _: None)
        host.subscribe(Topic.HELM_STATUS, lambda status: driver.watch.on_helm_status(host.now(), status), 10)
        host.subscribe(Topic.HELM_COMMAND, self._on_command, depth=1)
        if host.node.get_parameter("use_sim_time").value:
            host.node.create_timer(_POLL_S, self.poll)
        else:  # a timer on the system clock would stall if that were set back
            host.wall_timer(_POLL_S, self.poll)
        host.problem = lambda: driver.problem(host.now()) or host.silence(Topic.HELM_COMMAND)
        host.closing.callback(host.spin_until, self._poll_is_at_rest, _PARTING_LIMIT_S)
        host.closing.callback(driver.watch.retire)

    def poll(self) -> None:
        self._exchange(self._host.now())
        self.deliver()

    def deliver(self) -> None:
        for output in self._driver.watch.drain():
            if isinstance(output, PilotingMode):
                self._helm.call(mode=output.value)
            elif isinstance(output, Event):
                self._report(output)
            else:
                self._publishers[type(output)](output)

    def _on_command(self, command: HelmCommand) -> None:
        self._driver.watch.on_helm_command(command)
        self.poll()

    def _poll_is_at_rest(self) -> bool:
        self.poll()
        return self._driver.is_at_rest


def drive_through(host: Host, driver: WireDriver, port: Port) -> None:
    def exchange(now: float) -> None:
        received = port.read(now)
        driver.watch.port_problem = port.problem
        port.write(driver.exchange(now, received))

    host.closing.callback(port.close)
    Driving(host, driver, exchange)
