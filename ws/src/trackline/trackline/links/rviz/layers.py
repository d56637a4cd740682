"""The pictures that the monitor publishes, a topic each, and when each is sent."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from trackline import sensors, topics
from trackline.links.rviz import site, vessels
from trackline.links.rviz.scene import Scene
from trackline.links.rviz.shapes import Shape

CHART, GOAL, TF = "monitor/chart", "goal_pose", "tf"
TICK_S = 0.2
HEARD = (
    topics.ODOMETRY,
    topics.PLAN,
    topics.ROUTE,
    topics.SAMPLE_PLAN,
    topics.CURRENT_MODEL,
    topics.CONTACTS,
    topics.MISSION_STATUS,
    topics.ORDERS,
    topics.KEEP_OUTS,
    topics.HELM_STATUS,
    sensors.BATTERY,
    topics.EVENTS,
)
HEARD_FOR_A_VIEWER = topics.CONTROLLER_STATUS  # it is busy, and nothing of it is kept for later
_RENEWAL_S = 1.0  # of shapes that expire


@dataclass
class Layer:
    topic: str
    period_s: float
    draw: Callable[[Scene, float], Iterable[Shape]]
    points_per_s: float = math.inf  # a large picture is drawn less often
    _shown: list[Shape] | None = None
    _due_s: float = -math.inf
    _sent_s: float = -math.inf

    def news(self, scene: Scene, now: float, *, is_watched: bool) -> list[Shape] | None:
        """The whole picture, if it is time to send it. Nothing is drawn while nobody is looking."""
        if not is_watched:
            self._due_s = -math.inf
        if not is_watched or now < self._due_s - TICK_S / 2:
            return None
        self._due_s = now + self.period_s  # even if drawing raises
        shapes = [shape for shape in self.draw(scene, now) if shape.is_drawable]
        self._due_s = max(self._due_s, now + sum(len(shape.points) for shape in shapes) / self.points_per_s)
        is_fading = now - self._sent_s >= _RENEWAL_S and any(shape.style.lifetime_s for shape in shapes)
        if shapes == self._shown and not is_fading:
            return None
        self._shown, self._sent_s = shapes, now
        return shapes


def layers() -> list[Layer]:
    """Each needs a display in config/monitor.rviz."""
    return [
        Layer("monitor/site", 2.0, site.site),
        Layer("monitor/mission", 1.0, site.mission, points_per_s=2000),
        Layer("monitor/route", 1.0, site.route),
        Layer("monitor/current", 5.0, site.current),
        Layer("monitor/track", TICK_S, vessels.track),
        Layer("monitor/plan", 0.4, vessels.plan),
        Layer("monitor/contacts", 0.4, vessels.contacts, points_per_s=1000),
        Layer("monitor/boat", TICK_S, vessels.boat),
    ]
