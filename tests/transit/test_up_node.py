"""One short transit as real nodes."""

from rosbags.highlevel import AnyReader

from ros.command import finish, summary_in, up

TOPICS = ("/current/estimate", "/current/model", "/route")
WORLD = """
version: 1
vessel: lutra
start: {x: 0, y: 0, heading_deg: 90}
time_limit_s: 150
tasks: [{transit: {x: 27, y: 0, deadline_s: 100}}]
current: {speed_mps: 0.2, toward_deg: 0}
forecast: {}
settings: {transit: {replan_period_s: 10}, simulation: {water_speed_sensor: true}}
"""


def test_a_transit_learns_the_current_and_follows_its_route(tmp_path):
    (tmp_path / "world.yaml").write_text(WORLD)
    with up(tmp_path, "world.yaml") as run:
        status, output = finish(run)
    out = tmp_path / "run: 1"
    assert status == 0, output
    assert summary_in(out)["duration_s"] > 30  # it would take 20 s at the usual speed
    with AnyReader([out / "bag"]) as reader:
        last = {
            c.topic: reader.deserialize(data, c.msgtype)
            for c, _, data in reader.messages()
            if c.topic in TOPICS
        }
    assert abs(last["/current/estimate"].north_mps - 0.2) < 0.05
    assert len(last["/current/model"].samples) >= 2
    assert (last["/route"].points[-1].x, last["/route"].problem) == (27, "")
