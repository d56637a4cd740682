"""What a click with RViz's goal tool does. It only ever starts a trip, or replaces one that it started."""

from collections import deque
from typing import NamedTuple

from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.links.rviz.scene import Refusal, Scene
from trackline.messages import MissionState, PilotingMode
from trackline.ros_forms import MAP_FRAME
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission

_LEAST_RADIUS_M = 0.5
_HOLD_RADII = 1 / 3  # so that the boat arrives well within the room that it then holds in
_REMEMBERED = 8
_PATIENCE_S = 30.0  # a click that could not be obeyed by then is forgotten


class Recall(NamedTuple):
    """Cancel the action goals that this tool has sent. Unlike an abort, that cannot end another's mission."""


class GoalTool:
    """A Mission that it returns is to be sent, and its end told to `on_ended`."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._sent: deque[Mission] = deque(maxlen=_REMEMBERED)  # and not yet ended
        self._next: Mission | None = None
        self._place, self._clicked_s = (0.0, 0.0), 0.0

    def on_click(self, now: float, frame: str, place: Point, *, is_served: bool) -> Mission | Recall | None:
        scene = self._scene
        scene.refusal, self._next, self._place, self._clicked_s = None, None, place, now
        radius_m = max(_HOLD_RADII * scene.site.settings.executive.hold_radius_m, _LEAST_RADIUS_M)
        try:
            trip = Mission((GoTo(*place, radius_m),))
        except InputError as error:
            return self._refuse(now, str(error))
        if reason := self._objection(is_served) or self._hazard(frame, place):
            return self._refuse(now, reason)
        if not scene.has_mission_in_hand:
            return self._send(trip)
        if trip == scene.mission:
            return None
        self._next = trip
        return Recall()

    def on_ended(self, now: float, trip: Mission, rejection: str, *, was_recalled: bool) -> Mission | None:
        if trip in self._sent:
            self._sent.remove(trip)
        if rejection:
            return self._refuse(now, rejection)
        following, self._next = self._next, None
        if following is None or now - self._clicked_s > _PATIENCE_S:
            return None
        return self._send(following) if was_recalled else self._refuse(now, "the last trip ended first")

    def _objection(self, is_served: bool) -> str:
        scene, status, helm = self._scene, self._scene.status, self._scene.helm
        if not scene.site.settings.monitor.take_goals:
            return "monitor.take_goals is off"
        if status is None or helm is None or not is_served:
            return "the boat does not answer"
        if scene.is_in_another_world:
            return "this world's origin is not the boat's"
        if helm.mode == PilotingMode.MANUAL:
            return "the boat is under manual control"
        is_own_trip = scene.mission in self._sent and status.state == MissionState.RUNNING
        if scene.has_mission_in_hand and (status.faults or not is_own_trip):
            return f"a mission is in hand ({status.state}); finish or abort it first"
        return ""

    def _hazard(self, frame: str, place: Point) -> str:
        if frame.lstrip("/") != MAP_FRAME:
            return f"RViz's fixed frame must be {MAP_FRAME}"
        objection = self._scene.map.objection(*place)
        return objection and f"that is {objection}"

    def _send(self, trip: Mission) -> Mission:
        self._sent.append(trip)
        return trip

    def _refuse(self, now: float, reason: str) -> Mission | None:
        self._scene.refusal = Refusal(now, self._place, reason)
        return None
