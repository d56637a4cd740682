"""One helm command for each odometry message, and verdicts on plans."""

from dataclasses import replace
from typing import Any

from trackline import topics
from trackline.compiled import compile_kernels
from trackline.control.controller import Controller
from trackline.messages import Odometry, Verdict
from trackline.parts import Given
from trackline.wiring import Host


class ControllerPart:
    def __init__(self, host: Host, given: Given) -> None:
        site = given.site
        compile_kernels()
        self._host, self._deadline_s = host, site.settings.controller.deadline_s
        self._controller = Controller(site.settings.controller, site.vessel)
        self._publish_command = host.publisher(topics.AUTONOMOUS_HELM)
        self._publish_status = host.publisher(topics.CONTROLLER_STATUS)
        host.subscribe(topics.HELM_COMMAND, self._controller.on_helm_command, depth=1)
        host.subscribe(topics.CURRENT_ESTIMATE, self._controller.on_current, depth=1)
        host.subscribe(topics.ODOMETRY, self._step, depth=1)  # never steer from a backlog
        host.serve(topics.UPDATE_REFERENCE, self._controller.update_reference, _refuse)
        host.problem = lambda: host.silence(topics.ODOMETRY)

    def _step(self, odometry: Odometry) -> None:
        stopwatch = self._host.stopwatch(self._deadline_s)
        command, status = self._controller.step(odometry, lambda: not stopwatch.share_left())
        compute_s = stopwatch.elapsed_s()
        self._publish_command(command)
        self._publish_status(replace(status, compute_s=compute_s))


def _refuse(asked: Any, _: Exception) -> Verdict:
    return Verdict(asked.request, None, False, 0.0, 0.0)
