import csv
import json
import math
import re
from pathlib import Path

import numpy as np
import pytest
import yaml

from trackline import topics
from trackline.errors import InputError
from trackline.evaluation.campaign.report import campaign_report
from trackline.evaluation.campaign.table import ResultRow, write_table
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.pages.map_view import View
from trackline.evaluation.pages.plots import time_plot
from trackline.evaluation.run import run_folder
from trackline.messages import Event, Severity
from trackline.settings import Settings
from trackline.world.chart import Chart
from trackline.world.traffic.contact import Contact

HOSTILE = '<script>alert("x")</script>'


def write(out, log):
    run_folder.prepare(out)
    return run_folder.write(out, log, mode="lockstep", seed=7)


def test_files(tmp_path, logged):
    summary = write(tmp_path, logged(until=1))
    assert json.loads((tmp_path / "summary.json").read_text()) == summary
    assert (
        Settings.checked(yaml.safe_load((tmp_path / "settings.yaml").read_text())["settings"]) == Settings()
    )
    lines = (tmp_path / "track.csv").read_text().splitlines()
    assert lines[0].startswith("t_s,x_m,y_m,heading_deg,speed_mps,")
    assert lines[1] == "0.000,0.000,0.000,90.000,2.000,90.000,10.00000000,20.00000000,0"
    assert len(lines) == 12


def test_a_mission_that_never_began_has_a_report(tmp_path, logged):
    write(tmp_path, RunLog(logged(until=0).scenario))
    assert "the mission never began" in (tmp_path / "report.html").read_text()


def test_using_a_folder_again_loses_nothing(tmp_path, logged):
    (tmp_path / "notes.txt").write_text("mine")
    for until in (1, 2, 3):
        write(tmp_path, logged(until=until))
        (tmp_path / "bag").mkdir()
    folders = [tmp_path / "earlier" / "1", tmp_path / "earlier" / "2", tmp_path]
    assert [json.loads((folder / "summary.json").read_text())["duration_s"] for folder in folders] == [
        1,
        2,
        3,
    ]
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_foreign_files_are_not_touched(tmp_path):
    (tmp_path / "track.csv").write_text("mine")
    with pytest.raises(InputError, match=r"track\.csv is not from a Trackline run"):
        run_folder.prepare(tmp_path)
    with pytest.raises(InputError, match="not a folder"):
        run_folder.prepare(tmp_path / "track.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_report_is_offline_and_keeps_text_as_text(tmp_path, logged):
    log = logged(contacts=(Contact(HOSTILE, 0.0, 100.0, 0.0, math.pi, 3.0, 5.0, 20.0),))
    for _ in range(5000):
        log.record(topics.EVENTS, Event(6.0, Severity.ALARM, "code", HOSTILE))
    write(tmp_path, log)
    page = (tmp_path / "report.html").read_text()
    assert 'class="alert">The boat was inside &lt;script&gt;' in page
    assert not re.search(r"<script>alert|https?:|src=", page)
    assert "4700 more are in summary.json" in page


def test_pictures_have_a_bounded_size():
    random = np.random.default_rng(0)
    chart = Chart(random.integers(0, 40, (5000, 5000), np.uint8) == 0, 2.0)
    view = View.around(np.array([[0.0, 0.0], [9000.0, 9000.0]]), chart)
    assert len(view.background(chart)) < 200_000
    t = np.arange(0, 8 * 3600, 0.1)
    assert len(view.path(5000 + np.cumsum(random.normal(0, 8, (len(t), 2)), axis=0), "track")) < 300_000
    spike = np.where(np.arange(len(t)) == 100_001, 1.0, 0.0)
    plot = time_plot("title", t, spike, (0.0, 1.0))
    assert len(plot) < 50_000
    assert ",10.0" in re.search(r'd="([^"]*)" class="track"', plot)[1]  # the top of the axis


def test_campaign_files_keep_text_as_text(tmp_path):
    rows = [ResultRow("-a", Path("=cmd.test"), 0, "unreadable", "@" + HOSTILE)]
    write_table(tmp_path / "results.csv", rows)
    (row,) = csv.DictReader((tmp_path / "results.csv").read_text().splitlines())
    assert (row["world"], row["source"], row["detail"]) == ("'-a", "'=cmd.test", "'@" + HOSTILE)
    assert "<script" not in campaign_report(rows, {HOSTILE: HOSTILE})
