"""One helm command for each odometry message, and verdicts on plans."""

import time
from dataclasses import replace
from typing import Any

from trackline_interfaces.srv import UpdateReference

from trackline import topics
from trackline.control.controller import Controller
from trackline.links.ros import channels
from trackline.messages import Odometry, ReferenceUpdate, Verdict
from trackline.timing import countdown
from trackline_ros.host import Host


class ControllerNode:
    def __init__(self, host: Host) -> None:
        site = host.parameters.site("controller")
        self._deadline_s = site.settings.controller.deadline_s
        self._controller = Controller(site.settings.controller, site.vessel)
        self._publish_command = host.publisher(topics.AUTONOMOUS_HELM)
        self._publish_status = host.publisher(topics.CONTROLLER_STATUS)
        host.subscribe(topics.HELM_COMMAND, self._controller.on_helm_command, depth=1)
        host.subscribe(topics.CURRENT_ESTIMATE, self._controller.on_current, depth=1)
        host.subscribe(topics.ODOMETRY, self._step, depth=1)  # never steer from a backlog
        update = self._controller.update_reference
        host.serve(UpdateReference, channels.UPDATE_REFERENCE, ReferenceUpdate, update, _refuse)
        host.problem = lambda: host.silence(topics.ODOMETRY)

    def _step(self, odometry: Odometry) -> None:
        began, time_left = time.perf_counter(), countdown(self._deadline_s)
        command, status = self._controller.step(odometry, lambda: not time_left())
        compute_s = time.perf_counter() - began
        self._publish_command(command)
        self._publish_status(replace(status, compute_s=compute_s))


def _refuse(asked: Any, _: Exception) -> Verdict:
    return Verdict(asked.request, None, False, 0.0, 0.0)
