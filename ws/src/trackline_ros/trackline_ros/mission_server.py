"""The RunMission action, served without a thread or a blocking callback."""

from collections.abc import Callable
from typing import Any

from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future
from trackline_interfaces.action import RunMission

from trackline import topics
from trackline.errors import CommandRefusedError, InputError
from trackline.links.ros.conversion import to_ros
from trackline.messages import MissionStatus, Outcome
from trackline.tasks.mission import Mission
from trackline_ros.host import RosHost, make


class MissionServer:
    def __init__(
        self, host: RosHost, start: Callable[[Mission, bool], None], cancel: Callable[[], object]
    ) -> None:
        self._host, self._start, self._cancel = host, start, cancel
        self._goal: Any = None
        self._ended: Any = None
        self._server = ActionServer(
            host.node,
            RunMission,
            topics.RUN_MISSION,
            execute_callback=self._execute,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        host.closing.callback(self._server.destroy)
        host.every_tick(self._watch)

    def _watch(self) -> None:
        """A goal can be ended as cancelled only once rclpy has accepted the request."""
        if self._goal is not None and self._goal.is_cancel_requested:
            self._cancel()

    def on_status(self, status: MissionStatus) -> None:
        if self._goal is None:
            return
        if status.outcome is None:
            self._goal.publish_feedback(RunMission.Feedback(status=to_ros(make, status)))
        else:
            self._goal = None
            self._ended.set_result(status)

    async def _execute(self, goal: Any) -> Any:
        try:
            self._start(Mission.from_ros(goal.request), goal.request.unattended)
        except (InputError, CommandRefusedError) as error:
            self._host.log.warning(f"mission rejected: {error}")
            goal.abort()
            return RunMission.Result(rejection=str(error))
        self._goal, self._ended = goal, Future(executor=self._host.node.executor)
        status = await self._ended
        if status.outcome in (Outcome.COMPLETE, Outcome.PARTIAL):
            goal.succeed()
        elif goal.is_cancel_requested:
            goal.canceled()
        else:
            goal.abort()
        return RunMission.Result(status=to_ros(make, status))
