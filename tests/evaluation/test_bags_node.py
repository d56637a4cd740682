"""The recorder and a replay, on a real graph."""

import re
import shutil
import subprocess
import sys

from rosbags.highlevel import AnyReader
from trackline_interfaces.msg import HelmCommand, Orders

from ros.command import summary_in
from ros.harness import LATCHED, SHORT_WORLD, graph
from trackline.launching.nodes import RECORDER, NodeSpec
from trackline.links.ros.conversion import to_ros
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission
from trackline.tasks.mission import Orders as Ordered
from trackline_ros.host import make

# The replay stops if it reaches for a socket, a device or another program, or loads ROS or a driver.
WATCHED = """
import sys
def watch(event, arguments):
    is_device = event == "open" and str(arguments[0]).startswith("/dev/tty")
    is_link = event == "import" and arguments[0].partition(".")[0] in ("rclpy", "trackline_ros")
    if is_device or is_link or event in ("socket.__new__", "os.exec", "os.fork", "subprocess.Popen"):
        sys.exit(f"reached for {event} {arguments[:2]}")
from trackline.cli.main import main
sys.addaudithook(watch)
assert "rclpy" not in sys.modules
main()
"""


def test_a_replay_says_nothing_in_the_domain_of_a_boat(sailed):
    with graph([]) as driver:
        for topic in ("helm/command", "/helm/command"):
            driver.listen(HelmCommand, topic)
        command = [sys.executable, "-c", WATCHED, "replay", sailed]
        with subprocess.Popen(command, env=driver.environment, stdout=subprocess.PIPE, text=True) as replay:
            driver.until(lambda: replay.poll() is not None)
            assert (replay.returncode, "all are identical" in replay.stdout.read()) == (0, True)
        driver.publisher(HelmCommand, "/helm/command").publish(HelmCommand(throttle=0.25))  # it could hear
        driver.until(lambda: driver.heard["/helm/command"])
        assert [one.throttle for heard in driver.heard.values() for one in heard] == [0.25]


def test_a_recorder_finishes_the_run_that_lost_power_and_gives_each_mission_a_bag(sailed, tmp_path):
    of_a_team = re.sub("start: (.*)", r"boats: [{name: boat, start: \1}]", SHORT_WORLD)  # as its namespace
    (world := tmp_path / "world.yaml").write_text(of_a_team)
    (out := tmp_path / "run").mkdir()
    shutil.copy(sailed / ".trackline-run", out)
    (out / "bag").mkdir()
    whole = (sailed / "bag/bag.mcap").read_bytes()
    (out / "bag/bag.mcap").write_bytes(whole[: len(whole) // 2])
    with graph([NodeSpec(RECORDER, {"world": str(world), "out": str(out)})]) as client:
        orders = client.publisher(Orders, "mission/orders", LATCHED)
        for x in (1.0, 2.0):
            orders.publish(to_ros(make, Ordered(x, Mission((GoTo(x, 0.0),)))))
        client.until((out / "earlier/2").exists)
    assert summary_in(out / "earlier/1")["detail"] == "the recording ends before the mission did"
    assert (out / "earlier/1/bag/bag.mcap.unclosed").read_bytes() == whole[: len(whole) // 2]
    with AnyReader([out / "earlier/1/bag"]) as reader:
        assert reader.topics["/recording/setup"].msgcount == 1 < reader.topics["/odom"].msgcount
    for folder in (out / "earlier/2", out):
        assert (summary_in(folder)["name"], summary_in(folder)["mode"]) == ("short, boat", "ros")
        with AnyReader([folder / "bag"]) as reader:
            assert reader.topics["/boat/mission/orders"].msgcount == 1
