"""A node's life: start, spin, and stop in good order on Ctrl-C."""

import gc
import signal
from collections.abc import Callable
from contextlib import ExitStack

import rclpy
from rclpy.signals import SignalHandlerOptions

from trackline.errors import InputError
from trackline_ros.host import Host

BAD_INPUT = 2


def run(name: str, make_node: Callable[[Host], object]) -> int:
    """Returns the exit status."""
    # rclpy's own handlers shut the context down at once, which leaves a node unable to finish its work.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    with ExitStack() as stack:
        stack.callback(rclpy.shutdown)
        host = Host(name)
        stack.callback(host.destroy)
        try:
            with host.closing:
                make_node(host)
                gc.freeze()  # a full collection of all that is loaded would take longer than a control step
                for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
                    signal.signal(number, lambda *_: host.stop())
                host.spin()
        except InputError as error:
            host.log.fatal(str(error))
            return BAD_INPUT
        return host.exit_status
