"""The size and cost of an eight-hour run's report, and of the monitor's pictures by its end. Needs ROS 2."""

import argparse
import time
from pathlib import Path

import numpy as np
from cases import made_up_day
from drawing.rviz import picture
from rclpy.serialization import serialize_message
from targets import Targets

from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.pages.map_view import View
from trackline.evaluation.run.report import run_report
from trackline.evaluation.run.summary import Assessment
from trackline.formats.scenario_file import load_scenario
from trackline.links.rviz.layers import TICK_S, layers
from trackline.links.rviz.markers import write_chart, write_markers
from trackline.links.rviz.scene import Scene
from trackline.messages import Contacts, ControllerStatus, PlanResult, Truth
from trackline.scenario import Scenario
from trackline.simulation.lockstep import Lockstep
from trackline.tasks.mission import Orders
from trackline_ros.host import make

_WATCHED_S = 120
_CONTACTS = 10
_PICTURED_AT_S = 150.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="only draw rviz.svg there")
    parser.add_argument("--report", type=Path, metavar="FILE", help="keep the report")
    arguments = parser.parse_args()
    if arguments.pictures:
        arguments.pictures.mkdir(parents=True, exist_ok=True)
        (arguments.pictures / "rviz.svg").write_text(_harbour(), encoding="utf-8")
        return 0
    targets, scenario = Targets(), made_up_day.scenario()
    messages = list(made_up_day.messages())
    page = _report(targets, scenario, messages)
    if arguments.report:
        arguments.report.write_bytes(page)
    _monitor(targets, scenario, [message for _, message in messages])
    return targets.report()


def _report(targets: Targets, scenario: Scenario, messages: list) -> bytes:
    log = RunLog(scenario)
    for topic, message in messages:
        log.record(topic, message)
    run = Assessment(log)
    summary = run.summary("made up", None)
    began = time.process_time()
    page = run_report(run, summary).encode()
    targets.at_most("Making the report from the run's figures", time.process_time() - began, 10, "CPU s")
    targets.at_most("Its size", len(page) / 1e6, 10, "MB")
    return page


def _monitor(targets: Targets, scenario: Scenario, messages: list) -> None:
    """A viewer joins for the last minutes."""
    scene, pictures, sizes, busy_s = Scene(scenario.site), layers(), [], 0.0
    ships = tuple(passage[-1] for passage in scenario.conditions.traffic.passages[-_CONTACTS:])
    for message in (
        Orders(0.0, scenario.mission),
        Contacts(0.0, ships),
        ControllerStatus(0.0, True, 0, 0.2, 0, 4),
    ):
        scene.hear(0.0, message)
    for message in messages:
        if isinstance(message, PlanResult):
            scene.hear(message.time_s, message)
        if not isinstance(message, Truth):
            continue
        now = message.elapsed_s
        scene.hear(now, message.state)
        if now > made_up_day.DAY_S - _WATCHED_S and round(10 * now) % round(10 * TICK_S) == 0:
            began = time.process_time()
            news = (layer.news(scene, now, is_watched=True) for layer in pictures)
            sizes += [
                len(serialize_message(write_markers(make, one, scene.pen_m)))
                for one in news
                if one is not None
            ]
            busy_s += time.process_time() - began
    targets.at_most("Drawing for a viewer", 100 * busy_s / _WATCHED_S, 5, "% of a core")
    targets.at_most("Markers sent", sum(sizes) / _WATCHED_S / 1000, 100, "kB/s")
    targets.at_most("Largest picture", max(sizes) / 1000, 600, "kB")
    targets.at_most("Chart", len(serialize_message(write_chart(make, scenario.site.chart))) / 1e6, 2, "MB")


class _Watched(Lockstep):
    def __init__(self, scenario: Scenario) -> None:
        self.scene = Scene(scenario.site)
        super().__init__(scenario, 0, lambda _, message: self.scene.hear(self.now, message))


def _harbour() -> str:
    run = _Watched(load_scenario("harbour", {"transit.always_learn": True}))
    run.start()
    while run.now < _PICTURED_AT_S:
        run.tick()
    scene = run.scene
    arrays = (
        write_markers(make, layer.news(scene, run.now, is_watched=True), scene.pen_m) for layer in layers()
    )
    view = View.around(np.array([[-130.0, -90.0], [130.0, 90.0]]), None)
    return picture(write_chart(make, scene.site.chart), arrays, view)


if __name__ == "__main__":
    raise SystemExit(main())
