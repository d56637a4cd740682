"""The executive alone, on a simulated clock that never starts, so that it never ticks."""

from std_srvs.srv import Trigger

from ros.harness import graph
from trackline.executive.progress import Progress
from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import StateFolder
from trackline.formats.scenario_file import load_site
from trackline.launching.nodes import NodeSpec
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission
from trackline.tasks.work import TaskProgress


def test_a_command_before_the_first_tick_finds_the_saved_mission(world, tmp_path):
    saved = Progress(Mission((GoTo(0.0, 50.0),)), (0.0, 0.0), 20.0, (TaskProgress(),), (), (0.0, 30.0))
    ProgressFile(StateFolder(tmp_path), load_site(world).frame).save(saved)
    parameters = {"world": world, "state": str(tmp_path), "use_sim_time": True}
    with graph([NodeSpec("executive", parameters)]) as client:
        assert client.call(Trigger, "mission/return").message == "returning"
