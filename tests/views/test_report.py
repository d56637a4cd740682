"""The report of a made-up run, whose every figure is known, in a real browser."""

import json
import math
import re
from dataclasses import replace

import numpy as np
import pytest

from survey.worlds import chart_of, contact, survey, world
from trackline import messages as m
from trackline import topics
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run import run_folder
from trackline.evaluation.run.motion import RunMotion
from trackline.evaluation.run.report import run_report
from trackline.evaluation.run.summary import Assessment
from trackline.tasks.dock import Dock
from trackline.tasks.sample import Sample
from trackline.tasks.waypoints import Waypoints
from trackline.world.sampling.information import Hotspot
from views.browser import CHROMIUM, browser

NAME = '</script><img src=x onerror="document.title=1">&amp;'
SHIP = contact(170, 140, -math.pi / 2, 1.0, name=NAME)


def log_of(times, **changes):
    """East along y = 50.5 at 2 m/s and 360 W, half a metre to port of a line that it does not finish."""
    tasks = survey((30, 50, 290, 50)), Waypoints(((30, 90), (60, 120))), Dock(20, 20, heading=0.0)
    tasks += (Sample(300, 5, (Hotspot(200, 100, 10),)),)
    fields = {
        "start": (20, 50.5, 0),
        "chart": chart_of(300, 150, (0, 0, 100, 10)),
        "contacts": [SHIP],
    } | changes
    log = RunLog(replace(world(*tasks, **fields), name=NAME))
    for t in times:
        log.record(topics.TRUTH, m.Truth(m.Odometry(t, 20 + 2 * t, 50.5, 0, 2, 0, 0), t, 360 * t, False))
    for t in range(100):
        log.record(topics.PLAN, m.PlanResult(t, t, None, compute_s=t / 1000))
    log.record(topics.EVENTS, m.Event(30.0, m.Severity.WARNING, "code", NAME))
    end_s = times[-1]
    log.record(
        topics.MISSION_STATUS,
        m.MissionStatus(end_s, m.MissionState.FINISHED, m.Outcome.ABORTED, NAME, elapsed_s=end_s),
    )
    return log


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    times = [
        tick / 10 for tick in range(1001) if not 100 < tick < 200
    ]  # nothing was recorded from 10 s to 20 s
    run_folder.write(out, log_of(times), mode="lockstep", seed=0)
    return out


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    if CHROMIUM is None:
        pytest.skip("there is no Chromium on PATH")
    downloads = tmp_path_factory.mktemp("browser")
    with browser(downloads) as tab:
        yield tab, downloads


@pytest.fixture
def page(chromium, folder):
    tab, _ = chromium
    tab.open(folder / "report.html")
    yield tab
    assert tab.heard("Runtime.exceptionThrown") == tab.heard("Log.entryAdded") == []
    requests = [one["request"]["url"] for one in tab.heard("Network.requestWillBeSent")]
    assert [url for url in requests if not url.startswith("data:")] == [(folder / "report.html").as_uri()]


def place_of(page, selector):
    """In metres, measured on the screen against the survey line."""
    line, (x, y) = page.box(".map .line"), page.middle(selector)
    metres = 260 / line["width"]
    return 30 + (x - line["x"]) * metres, 50 - (y - page.middle(".map .line")[1]) * metres


def test_the_slider_plays_the_boat_the_traffic_and_the_readings(page):
    page.click("#time")
    assert page.of("#clock", "value") == ["0:50 / 1:40"]
    assert place_of(page, "#boat > path") == pytest.approx((120, 50.5), abs=0.6)
    assert place_of(page, ".vessel > path") == pytest.approx((170, 90), abs=0.6)
    # The ship's nearest corner is 47.5 m east and 29.5 m north.
    readings = [float(text.split()[0]) for text in page.of(".reading", "value")]
    assert readings == pytest.approx([-0.5, 2.0, 5.0, math.hypot(47.5, 29.5), 50.0], abs=0.5)
    assert page.middle(".cursor")[0] == pytest.approx(page.middle(".plot")[0], abs=2)
    page.press("End")
    assert place_of(page, "#boat > path") == pytest.approx((220, 50.5), abs=0.6)


def test_no_boat_is_drawn_where_there_is_no_record(page):
    page.value("time.value = 15; time.dispatchEvent(new Event('input'))")
    assert page.of("#boat", "style.visibility") == ["hidden"]
    assert set(page.of(".reading", "value")) == {"\N{EN DASH}"}
    assert page.of(".map .track", "getAttribute('d')")[0].count("M") == 2


def test_play_runs_to_the_end_and_stops(page):
    page.value("rate.value = 1200")
    page.click("#play")
    page.value("new Promise(done => setInterval(() => play.textContent == 'Play' && done(), 20))")
    assert page.of("#clock", "value") == ["1:40 / 1:40"]


def test_an_event_leads_to_its_moment_and_users_text_stays_text(page):
    page.click("#events .seek")
    assert place_of(page, "#boat > path") == pytest.approx((80, 50.5), abs=0.6)
    assert page.of("#latest", "textContent") == [f"0:30 {NAME}"]
    assert page.of(".vessel title", "textContent") == [NAME]
    assert page.value("document.title") == f"{NAME}: aborted - Trackline"
    assert (page.of("img", "src"), len(page.of("script", "type"))) == ([], 1)


def test_the_map_zooms_and_pans_and_its_scale_and_labels_keep_up(page):
    def widths():
        return np.array([page.box(selector)["width"] for selector in (".map .line", ".map .note")])

    before = widths()
    page.click(".zoom button")
    assert widths() / before == pytest.approx([2, 1], rel=0.05)
    (label,) = page.of("#bar text", "textContent")
    assert page.box("#bar path")["width"] * 260 / widths()[0] == pytest.approx(float(label[:-2]), rel=0.05)
    left = page.box(".map .line")["x"]
    page.click(".map", drag=(-70, 0))
    assert page.box(".map .line")["x"] == pytest.approx(left - 70, abs=1)
    page.click(".zoom button[value='0']")
    assert widths() == pytest.approx(before, rel=0.01)


def test_the_gaps_download_as_the_file_in_the_run_folder(page, chromium, folder):
    page.click(".download")
    page.wait_for("Browser.downloadProgress", lambda news: news["state"] == "completed")
    content = (chromium[1] / "gaps.geojson").read_text()
    assert content == (folder / "gaps.geojson").read_text()
    assert json.loads(content)["features"][-1]["properties"]["end_m"] == 260


def test_it_fits_a_phone(page, folder):
    page.open(folder / "report.html", 360, 740)
    assert page.value("document.documentElement.scrollWidth") <= 360
    assert page.box(".map")["height"] >= 300 and page.box(".plot text")["height"] >= 12


def test_every_task_is_on_the_map(folder):
    assert {"waypoints", "dock", "sample"} <= set(
        re.findall(r'class="note">(\w+)<', (folder / "report.html").read_text())
    )


def test_a_collision_that_nothing_was_done_about_is_listed_as_a_breach():
    head_on = contact(400, 50, math.pi, 2.0)
    run = Assessment(log_of(np.arange(1001) / 10, contacts=[head_on], settings={"colregs.enabled": True}))
    page = run_report(run, run.summary("lockstep", 0))
    assert re.search(r'<td>ship</td><td>head on</td>.*?class="breach">too close', page)


def test_an_alarm_among_hundreds_of_events_is_listed_and_so_is_a_sample():
    log = log_of(np.arange(1001) / 10)
    for n in range(600):
        log.record(
            topics.EVENTS,
            m.Event(n / 6, m.Severity.ALARM if n == 300 else m.Severity.INFO, "code", f"event {n}"),
        )
    log.record(topics.SAMPLE_PLAN, m.SampleResult(3, 50.0, ((120, 50), (200, 100)), information=0.0))
    run = Assessment(log)
    page = run_report(run, run.summary("lockstep", 0))
    assert [n for n in (0, 299, 300, 599) if f"<td>event {n}</td>" in page] == [0, 300, 599]
    assert "<td>4</td><td>100 of 300 m</td><td>0%</td>" in page
    assert re.search(r'd="M[\d., ]+" class="route"', page)


def test_thinning_a_long_run_keeps_the_nearest_approach(monkeypatch):
    monkeypatch.setattr("trackline.evaluation.run.motion._MAX_ROWS", 7)
    run = Assessment(log_of(np.arange(1001) / 10, contacts=[replace(SHIP, y=100.0)]))
    motion = RunMotion(run)
    assert len(motion.rows) <= 9
    assert motion.clearances.min() == pytest.approx(run.approaches[0].distance_m)


def test_a_real_boats_report_plays_the_traffic_that_it_tracked():
    log = RunLog(world(survey((30, 50, 290, 50))))
    for t in range(20):
        log.record(topics.ODOMETRY, m.Odometry(1e9 + t, 20 + 2 * t, 50.5, 0, 2, 0, 0))
        log.record(topics.CONTACTS, m.Contacts(1e9 + t, (replace(SHIP, name="Ferry", time_s=1e9),)))
    log.record(topics.MISSION_STATUS, m.MissionStatus(1e9 + 19, m.MissionState.RUNNING, elapsed_s=19))
    run = Assessment(log)
    (vessel,) = RunMotion(run).vessels
    assert vessel.poses[-1] == pytest.approx((19, 170, 121, -math.pi / 2))
    assert "Traffic as tracked" in run_report(run, run.summary("ros", None))
