"""The sampler and the judge as real nodes."""

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Odometry, Path

from ros.command import finish, summary_in, up
from ros.harness import graph
from trackline.launching.nodes import NodeSpec

WORLD = """
version: 1
vessel: lutra
start: {x: 0, y: 0, heading_deg: 90}
time_limit_s: 100
tasks:
  - waypoints: [{x: 1, y: 0}]
  - sample: {budget_m: 6, radius_m: 2, hotspots: [{x: 6, y: 1, sigma_m: 4}]}
"""


def test_both_tasks_are_sailed_as_nodes(tmp_path):
    (tmp_path / "world.yaml").write_text(WORLD)
    with up(tmp_path, "world.yaml") as run:
        status, output = finish(run)
    assert status == 0, output
    (entry,) = summary_in(tmp_path / "run: 1")["sampling"]
    assert entry["task"] == 2
    assert 0.8 < entry["gathered"] / entry["planned"] < 1.2


def test_the_judge_gives_an_autopilot_its_goal():
    path, odometry = Path(poses=[PoseStamped(), PoseStamped()]), Odometry()
    path.header.frame_id = "local"
    path.poses[0].pose.position.x, path.poses[1].pose.position.y = 20.0, 20.0
    odometry.pose.pose.orientation.w, odometry.twist.twist.linear.x = 1.0, 1.2
    with graph([NodeSpec("waypoint_judge", {"world": "plume"})]) as client:
        client.listen(PoseStamped, "waypoints/goal")
        paths, states = client.publisher(Path, "waypoints"), client.publisher(Odometry, "odom")
        goals = client.heard["waypoints/goal"]

        def has_come(y):
            paths.publish(path)
            states.publish(odometry)
            return goals and goals[-1].pose.position.y == y

        client.until(lambda: has_come(0.0))
        assert (goals[-1].pose.position.x, goals[-1].header.frame_id) == (20.0, "local")
        odometry.pose.pose.position.x = 19.9
        client.until(lambda: has_come(20.0))
