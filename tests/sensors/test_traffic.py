"""A log's AIS as the traffic of a simulated world."""

import math

import numpy as np
import pytest

from sensors.wire import LAT, LON, ais, line, rmc, size
from trackline.errors import InputError
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.log.track import Track
from trackline.evaluation.measures import metrics
from trackline.evaluation.run import run_folder
from trackline.formats.scenario_file import load_scenario, load_site
from trackline.geometry.frame import LocalFrame
from trackline.links.nmea.sentences import KNOT_MPS
from trackline.messages import HelmStatus, PilotingMode
from trackline.simulation.lockstep import sail
from trackline.simulation.simulator import Simulator

FRAME = LocalFrame(LAT, LON)
FERRY_MPS = 10 * KNOT_MPS
WORLD = """
version: 1
origin: {{lat: {lat}, lon: {lon}}}
start: {{x: 0, y: -45, heading_deg: 0}}
tasks: [goto: {{x: 0, y: 50}}]
time_limit_s: 200
traffic: {{log: {log}, from_s: {from_s}}}
"""


def ferry_log():
    """It heads east, reports every 10 s, passes the origin 50 s in, and gives its size only at the end."""
    for second in range(121):
        yield rmc(second)
        if second % 10 == 0:
            lat, lon = FRAME.to_geographic(FERRY_MPS * (second - 50), 0.0)
            yield from ais(18, lat=lat, lon=lon, speed=10, course=90, heading=90)
    yield from size(8, 8, 2, 2)


@pytest.fixture
def world(tmp_path):
    def write(lines=None, **changes):
        (tmp_path / "a.nmea").write_text("\n".join(lines or ferry_log()))
        values = {"lat": LAT, "lon": LON, "log": "a.nmea", "from_s": 25} | changes
        (tmp_path / "world.yaml").write_text(WORLD.format(**values))
        return tmp_path / "world.yaml"

    return write


def test_reports_reach_the_boat_only_when_the_log_has_them(world):
    simulator = Simulator(load_scenario(world()), 0)
    waiting = [simulator.tick().contacts for _ in range(30)]
    assert [message.reports[0].time_s - message.time_s for message in waiting if message] == pytest.approx(
        [-5] * 3
    )
    simulator.on_helm_status(HelmStatus(0.0, PilotingMode.MANUAL, ""))
    messages = [message for _ in range(200) if (message := simulator.tick().contacts)]
    heard = [(message.time_s - 3, report) for message in messages for report in message.reports]
    assert [report.time_s - 3 for _, report in heard] == pytest.approx([-5, 5, 15])
    assert all(0 <= at_s - (report.time_s - 3) <= 1 for at_s, report in heard[1:])
    assert {report.length_m for _, report in heard} == {20}  # its size has not been heard yet


def test_the_truth_lies_between_reports_and_has_the_true_size(world):
    passages = load_scenario(world()).conditions.traffic.passages
    times = np.arange(0.0, 60.0, 0.1)
    (approach,), inside_s = metrics.approaches(Track(times, *np.zeros((7, len(times)))), (), passages)
    assert inside_s == pytest.approx(16 / FERRY_MPS, abs=0.15)
    assert times[approach.row] == pytest.approx(25 - 8 / FERRY_MPS, abs=0.15)
    assert metrics.approaches(Track(times + 500, *np.zeros((7, len(times)))), (), passages) == ([], 0)


def test_the_boat_keeps_clear_of_logged_traffic_and_the_report_shows_it(world, tmp_path):
    def summary_of(avoid):
        log = RunLog(load_scenario(world(), {"planner.avoid_contacts": avoid}))
        sail(log.scenario, 0, log.record)
        run_folder.prepare(tmp_path / str(avoid))
        return run_folder.write(tmp_path / str(avoid), log, mode="lockstep", seed=0)

    assert summary_of(False)["safety"]["contact_clearance_m"] < 1
    summary = summary_of(True)
    assert summary["outcome"] == "complete", summary["events"]
    assert summary["safety"]["contact_clearance_m"] > 2.5
    assert "MMSI 211000001: " in (tmp_path / "True" / run_folder.REPORT).read_text()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"log": "b.nmea"}, r"b\.nmea does not exist"),
        ({"from_s": 500}, "lasts only 120 s"),
        ({"lat": 40}, "within 200 km of the origin; the first is at lat 54.5000"),
        ({"lines": [*ais(), line("HEHDT,5,T")]}, "no RMC or GGA"),
        ({"lines": [rmc(0), rmc(100)]}, "no AIS positions"),
    ],
)
def test_unusable_traffic_is_named_with_its_line(world, changes, cause):
    with pytest.raises(InputError, match=rf"world\.yaml, line 7: .*{cause}"):
        load_scenario(world(**changes))


def test_the_autonomy_never_reads_the_log(world):
    assert load_site(world(log="absent.nmea")).frame.latitude_deg == LAT


def test_a_real_log_is_the_traffic_of_a_world(world, real_logs):
    path = world(log=real_logs / "avnav_20130801.nmea", lat=54.83, lon=12.7, from_s=0)
    traffic = load_scenario(path).conditions.traffic
    assert {passage[0].name for passage in traffic.passages} == {
        report.name for _, report in traffic.deliveries
    }
    assert len(traffic.deliveries) > 19_000
    assert traffic.deliveries[-1][0] == pytest.approx(13_291, abs=5)
    assert all(math.isfinite(c.x + c.y + c.course + c.speed) for passage in traffic.passages for c in passage)
