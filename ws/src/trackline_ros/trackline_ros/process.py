"""A node's life: start, spin, and stop in good order on Ctrl-C."""

import gc
import signal
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import rclpy
from rclpy.signals import SignalHandlerOptions

from trackline.errors import InputError
from trackline_ros.host import RosHost

BAD_INPUT = 2
_AT_A_TERMINAL = {"commander", "operator"}  # what these print is for the user


def run(nodes: Mapping[str, Callable[[RosHost], object]]) -> int:
    """Takes the maker of each, by name. Returns the exit status."""
    # rclpy's own handlers shut the context down at once, which leaves a node unable to finish its work.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    with ExitStack() as stack:
        stack.callback(rclpy.shutdown)
        hosts = [stack.enter_context(closing(RosHost(name))) for name in nodes]
        try:
            with ExitStack() as last_business:
                for host, make_node in zip(hosts, nodes.values(), strict=True):
                    last_business.enter_context(host.closing)
                    make_node(host)
                gc.freeze()  # a full collection of all that is loaded would take longer than a control step
                if _AT_A_TERMINAL.isdisjoint(nodes):
                    hosts[0].log.info("started")
                _spin(hosts)
        except InputError as error:
            hosts[0].log.fatal(str(error))
            return BAD_INPUT
        return max(host.exit_status for host in hosts)


def _spin(hosts: list[RosHost]) -> None:
    """Each has a thread, so that one's long search holds up no other. When one ends, however, all do."""

    def stop_all(*_: object) -> None:
        for host in hosts:
            host.stop()

    def spin(host: RosHost) -> None:
        try:
            host.spin()
        finally:
            stop_all()

    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, stop_all)
    with ThreadPoolExecutor(len(hosts)) as threads:
        others = [threads.submit(spin, host) for host in hosts[1:]]
        spin(hosts[0])
    for other in others:
        other.result()
