"""A boat in lockstep with the monitor's core beside it, wired as the node is."""

from safety.rig import Boat
from trackline import topics
from trackline.links.rviz.goal_tool import GoalTool, Recall
from trackline.links.rviz.layers import HEARD, HEARD_FOR_A_VIEWER, layers
from trackline.links.rviz.scene import Scene
from trackline.tasks.mission import Mission


def picture(scene, now):
    """Every shape that a viewer who joined now would have, by the name of its style."""
    shapes = {}
    for layer in layers():
        for shape in layer.news(scene, now, is_watched=True):
            shapes.setdefault(shape.style.name, []).append(shape)
    return shapes


def words(shapes, name):
    return "\n".join(shape.text for shape in shapes.get(name, ()))


class Watched(Boat):
    def __init__(self, scenario):
        self.scene = Scene(scenario.site)
        self.tool, self.trip, self.is_recalled = GoalTool(self.scene), None, False
        super().__init__(scenario)
        record = self._record

        def record_and_show(topic, message):
            record(topic, message)
            if topic in (*HEARD, HEARD_FOR_A_VIEWER, topics.REMAINING):
                self.scene.hear(self.now, message)

        self._record = record_and_show

    def click(self, x, y, frame="map"):
        """Why it was refused, if it was."""
        self._obey(self.tool.on_click(self.now, frame, (x, y), is_served=True))
        return self.scene.refusal and self.scene.refusal.reason

    def _obey(self, order):
        if isinstance(order, Mission):
            self.begin(order)
            self.trip = order
        elif isinstance(order, Recall) and self.trip is not None:
            self.is_recalled = True
            self.command("abort")
            self._notice_ending()

    def tick(self):
        super().tick()
        self._notice_ending()

    def _notice_ending(self):
        if self.trip is not None and self.scene.status.outcome:
            trip, was_recalled, self.trip, self.is_recalled = self.trip, self.is_recalled, None, False
            self._obey(self.tool.on_ended(self.now, trip, "", was_recalled=was_recalled))
