"""What the first release wrote opens whole. Its files are never to be remade: add a folder beside theirs."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml

from evaluation.voyages import evaluated, replayed
from links.samples import ON_TOPICS, assert_same
from safety.rig import file_in
from trackline import topics
from trackline.formats.records.policy_file import policy_for
from trackline.formats.records.stopping_file import stopping_for
from trackline.formats.scenario_file import load_draft, load_scenario
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.links.bags.mcap import McapFile
from trackline.links.bags.reader import open_bag, read_bag
from trackline.links.bags.setup_migration import VERSION_1_NAMES
from trackline.settings import Settings
from trackline.tasks.dock import Dock
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission
from trackline.tasks.sample import Sample
from trackline.tasks.survey import Survey
from trackline.tasks.transit import Transit
from trackline.tasks.waypoints import Waypoints
from trackline.tasks.work import TaskProgress
from trackline.world.currents.flow import Eddy
from trackline.world.pieces import GapReason, Piece
from trackline.world.sampling.information import Hotspot, Raster
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.script import Reporting

STORED = Path(__file__).with_name("version_1")
RUNS = Path(__file__).parents[3] / "shared/released/f78e0ac"
with_runs = pytest.mark.skipif(not RUNS.is_dir(), reason="the first release's whole runs are kept elsewhere")

LINES = (Segment(0, 0, 40, 0), Segment(40, 10, 0, 10))
MISSION = Mission(
    (
        *(Survey(LINES), GoTo(1, 2, 3), GoTo(1, 2, 3, heading=0.5), Transit(4, 5, 6, 700)),
        *(Dock(7, 8, 0.6, heading=-1), Hold(9, (1, 2)), Hold(8), Waypoints(((1, 2), (3, 4)))),
        Sample(50, 2, (Hotspot(5, 6, 3, 2),)),
        Sample(60, 2, raster=Raster(((0, 0), (20, 0), (0, 20)), 2, (1, 2, 3, 4))),
        Sample(70, 2, current_variance=True, area=((0, 0), (9, 0), (0, 9))),
    ),
    900.0,
)


def test_between_them_the_bags_hold_every_stored_name():
    files = [McapFile(path) for path in STORED.glob("*.mcap")]
    setups = b"".join(next(file.messages(file.streams))[2] for file in files)
    assert {name.decode() for name in re.findall(rb'"@": ?"(\w+)"', setups)} == VERSION_1_NAMES


def test_a_setup_with_everything_in_it():
    with open_bag(STORED / "everything.mcap") as bag:
        setup = bag.setup(bag.own_boat(None))
    world, site, truth = setup.scenario, setup.scenario.site, setup.scenario.conditions
    assert (setup.mode, setup.seed, world.name, world.mission) == ("ros", 7, "everything", MISSION)
    assert [(one.name, one.x, one.speed, one.tasks) for one in world.team] == [
        ("alpha", 1, 0.4, MISSION.tasks[1:])
    ]
    assert (site.vessel, site.settings.survey.max_gap_m) == (load_vessel("lutra")[0], 3.5)
    assert (site.chart.bounds, site.chart.land.trace(), site.home) == ((-60, -70, 100, 90), 4, (1, 2))
    assert [(zone.is_inclusion, zone.circle) for zone in site.fence.zones] == [
        (True, None),
        (False, (60, 60, 5)),
    ]
    assert (site.forecast.eddies, site.forecast.period_s, site.forecast.grid.dated_s) == (
        (Eddy(1, 2, 3, 4),),
        500,
        1.7e9,
    )
    assert np.array_equal(site.forecast.grid.field.velocity.ravel(), np.arange(16))
    assert np.array_equal(site.policy.table, policy_for(site.vessel).table)
    assert [one.expansions_per_s for one in site.stopping] == [one.expansions_per_s for one in stopping_for()]
    ferry, (scripted,) = Contact("ferry", 0, 1, 2, 0.3, 4, 5, 20, 1.5), truth.traffic.scripted
    assert (truth.contacts, truth.traffic.passages[0][0], scripted.poses[0]) == ((ferry,), ferry, ferry)
    assert (scripted.reporting, truth.wind.north_mps, site.remarks) == (
        Reporting(2, 1, 0.1, 0.2),
        4,
        ("a remark",),
    )


def test_a_message_on_every_topic():
    read = {
        one.topic: one.message for one in read_bag(STORED / "everything.mcap", topics.RECORDED, pytest.fail)
    }
    assert read.pop(topics.ORDERS).mission == MISSION
    assert read.keys() == set(topics.RECORDED) - {topics.ORDERS, topics.KEEP_OUTS}
    for topic, message in read.items():
        assert_same(message, ON_TOPICS[topic])


def test_progress_with_every_kind_of_task(tmp_path):
    shutil.copy(STORED / "progress.json", tmp_path)
    progress, piece = file_in(tmp_path).load(), Piece(1, LINES[1], 5, 30)
    assert (progress.mission, progress.left, progress.home, progress.left_at) == (
        MISSION,
        (piece,),
        (1, 2),
        (3, 4),
    )
    assert [(gap.piece, gap.reason) for gap in progress.tasks[0].given_up] == [
        (piece, why) for why in GapReason
    ]
    assert progress.tasks[1:] == (TaskProgress((), True, 2.5, (1, 2), 1, ((5, 6),), 12),) * 8
    file_in(tmp_path).save(progress)
    assert (file_in(tmp_path).load(), progress.elapsed_s) == (progress, 91.5)


def test_a_survey_is_judged_and_replayed(tmp_path):
    summary = evaluated(STORED / "survey.mcap", tmp_path)
    assert (summary["outcome"], summary["seed"], summary["warnings"]) == ("complete", 5, [])
    result = replayed(STORED / "survey.mcap", tmp_path)
    assert (result["commands"], result["warnings"]) == (round(10 * summary["duration_s"]) + 10, [])


@with_runs
@pytest.mark.parametrize("name", ["cove", "day", "marina", "plume", "pond", "strait"])
def test_a_whole_run_is_judged_as_it_was(name, tmp_path):
    summary = evaluated(RUNS / name / "bag", tmp_path)
    assert summary == json.loads((RUNS / name / "summary.json").read_text()) | {"status": 0}
    before, now = (
        yaml.safe_load((folder / "settings.yaml").read_text()) for folder in (RUNS / name, tmp_path)
    )
    assert (now["vessel"], Settings.checked(now["settings"])) == (
        before["vessel"],
        Settings.checked(before["settings"]),
    )


@with_runs
def test_its_other_files_open(tmp_path):
    files = RUNS / "files"
    assert len([load_scenario(path) for path in (files / "sim_worlds").rglob("*.yaml")]) == 11
    assert load_draft(files / "gaps.geojson").mission.lines
    for path in (*(files / "vessels").iterdir(), *(files / "policies").iterdir(), RUNS / "progress.json"):
        shutil.copy(path, tmp_path)
    for path in tmp_path.glob("*.yaml"):
        assert policy_for(load_vessel(path)[0], path).lack == ""
    assert stopping_for(tmp_path / "lutra.yaml")
    assert len(file_in(tmp_path, LocalFrame(50.2, -4.6)).load().left) == 3
