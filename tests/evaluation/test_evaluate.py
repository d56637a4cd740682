"""Our own bags: whole, copied, cut and spoilt."""

import json
import shutil
import sqlite3
from contextlib import closing
from itertools import pairwise

import pytest
from rosbags.rosbag2 import StoragePlugin

from evaluation.voyages import copied, evaluated
from trackline import topics
from trackline.errors import InputError
from trackline.formats.mission_file import mission_for
from trackline.formats.scenario_file import load_draft
from trackline.geometry.frame import LocalFrame
from trackline.links.bags.reader import open_bag, read_bag


@pytest.fixture(scope="module")
def own(sailed):
    summary = json.loads((sailed / "summary.json").read_text())
    assert (summary["outcome"], len(summary["safety"]["contacts"])) == ("complete", 1)
    return summary | {"status": 0}


@pytest.fixture(scope="module")
def as_sqlite(sailed, tmp_path_factory):
    return copied(sailed / "bag", tmp_path_factory.mktemp("sqlite") / "bag", StoragePlugin.SQLITE3, ["/a/b"])


def cut(source, target, share):
    data = source.read_bytes()
    target.write_bytes(data[: round(share * len(data))])
    return target


def truth_times(path):
    return [recorded.time_s for recorded in read_bag(path, [topics.TRUTH], lambda _: None)]


def test_a_bag_alone_gives_the_runs_own_results(sailed, own, tmp_path):
    bare = shutil.copy(sailed / "bag/bag.mcap", tmp_path)
    assert evaluated(tmp_path / bare, tmp_path / "out") == own
    for name in ("track.csv", "settings.yaml", "gaps.geojson"):
        assert (tmp_path / "out" / name).read_text() == (sailed / name).read_text()


def test_so_does_a_copy_in_sqlite_and_in_a_namespace(as_sqlite, own, tmp_path):
    assert evaluated(as_sqlite, tmp_path) == own


def test_a_bag_of_two_boats_needs_a_namespace(sailed, own, tmp_path):
    bag = copied(sailed / "bag", tmp_path / "both", prefixes=("/a", "/b"))
    with pytest.raises(InputError, match="give one namespace of /a, /b"):
        evaluated(bag, tmp_path / "out")
    assert not (tmp_path / "out").exists()
    assert evaluated(bag, tmp_path / "out", namespace="b") == own


def test_a_run_folder_can_be_judged_again_in_place(sailed, own, tmp_path):
    run = shutil.copytree(sailed, tmp_path / "run")
    strict = evaluated(run, run, set_=["survey.max_turn_rate_rps=0.01"])
    assert strict["coverage"]["share"] < own["coverage"]["share"]
    assert (run / "bag/bag.mcap").read_bytes() == (sailed / "bag/bag.mcap").read_bytes()
    assert (run / "earlier/1/summary.json").read_text() == (sailed / "summary.json").read_text()


def test_a_cut_anywhere_loses_at_most_two_seconds(sailed, tmp_path):
    ends = [0.0]
    for step in range(8, 41):
        times = truth_times(cut(sailed / "bag/bag.mcap", tmp_path / "cut.mcap", step / 40))
        assert len(times) == round(10 * max(times, default=0.0))
        ends.append(max(times, default=0.0))
    steps = [after - before for before, after in pairwise(ends[1:])]
    assert 0 <= min(steps) <= max(steps) <= 2.0


@pytest.mark.parametrize("kind", ["mcap", "db3"])
def test_a_cut_bag_is_not_complete_and_its_gaps_can_be_sailed(sailed, as_sqlite, own, tmp_path, kind):
    folder = shutil.copytree(sailed / "bag" if kind == "mcap" else as_sqlite, tmp_path / "bag")
    cut(folder / f"bag.{kind}", folder / f"bag.{kind}", 0.55)
    summary = evaluated(folder, tmp_path / "out")
    assert (summary["outcome"], summary["status"]) == ("aborted", 1)
    assert 0.5 < summary["duration_s"] / own["duration_s"] < 0.8
    assert "the end of the recording is missing" in summary["warnings"][0]
    (gap,) = summary["gaps"]
    assert (gap["reason"], gap["end_m"]) == ("not_recorded", 30)
    (line,) = mission_for(load_draft(tmp_path / "out/gaps.geojson"), LocalFrame(45.0, -30.0)).lines
    assert (line.x0, line.y0, line.x1, line.y1) == pytest.approx(
        (100, 60 + gap["start_m"], 100, 90), abs=0.01
    )


def test_a_bag_that_lost_only_its_index_is_complete_and_says_so(sailed, own, tmp_path):
    summary = evaluated(cut(sailed / "bag/bag.mcap", tmp_path / "cut.mcap", 0.999), tmp_path / "out")
    assert "never closed" in summary["warnings"].pop()
    assert summary == own


def test_a_spoilt_middle_is_not_complete_whatever_the_boat_reported(sailed, tmp_path):
    data = bytearray((sailed / "bag/bag.mcap").read_bytes())
    marks = [at for at in range(len(data)) if data.startswith(b"\x28\xb5\x2f\xfd", at)]
    for at in marks[-7:-4]:
        data[at : at + 4] = bytes(4)
    (tmp_path / "spoilt.mcap").write_bytes(data)
    summary = evaluated(tmp_path / "spoilt.mcap", tmp_path / "out")
    assert (summary["outcome"], summary["status"], summary["gaps"][0]["reason"]) == (
        "partial",
        3,
        "not_recorded",
    )
    assert any("there is no track for" in warning for warning in summary["warnings"])


def test_what_sqlite_left_in_its_log_is_read_and_left_there(as_sqlite, tmp_path):
    expected, live = truth_times(as_sqlite), shutil.copy(as_sqlite / "bag.db3", tmp_path / "live.db3")
    (tmp_path / "left").mkdir()
    with closing(sqlite3.connect(live, isolation_level=None)) as database:
        database.executescript("CREATE TABLE kept AS SELECT * FROM messages; DELETE FROM messages;")
        database.executescript("PRAGMA journal_mode = WAL; INSERT INTO messages SELECT * FROM kept;")
        left = [shutil.copy(tmp_path / name, tmp_path / "left") for name in ("live.db3", "live.db3-wal")]
    assert truth_times(tmp_path / "left") == expected
    assert sorted(map(str, (tmp_path / "left").iterdir())) == left


def test_another_mission_is_judged_by_the_track(sailed, tmp_path):
    (mission := tmp_path / "wider.yaml").write_text(
        "version: 1\norigin: {lat: 45, lon: -30}\ntasks:\n- survey:\n    lines:\n"
        "    - {from: {x: 100, y: 60}, to: {x: 100, y: 90}}\n"
        "    - {from: {x: 80, y: 60}, to: {x: 80, y: 90}}\n"
    )
    summary = evaluated(sailed, tmp_path / "out", mission=str(mission))
    assert (summary["outcome"], [gap["line"] for gap in summary["gaps"]]) == ("partial", [2])


@pytest.mark.parametrize("name", ["a.mcap", "a.db3", "a.mcap.zstd"])
@pytest.mark.parametrize("content", [b"", b"\x89MCAP0\r\n\x01", b"SQLite format 3\0" + b"\xff" * 9000])
def test_what_is_no_bag_gets_one_message(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: the bag is damaged"), open_bag(tmp_path / name):
        pass
