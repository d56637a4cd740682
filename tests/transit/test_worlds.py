"""Transits, eddies and forecasts in world files and progress records."""

import math

import pytest

from routes import forecasts
from trackline.errors import InputError
from trackline.executive.progress import Progress
from trackline.formats.mission_file import mission_for
from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import StateFolder
from trackline.formats.scenario_file import load_draft, load_scenario
from trackline.geometry.frame import LocalFrame
from trackline.messages import RoutePoint, RouteRequest
from trackline.planning.eesto.service import Router
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission
from trackline.tasks.transit import Transit
from trackline.tasks.work import TaskProgress

HEAD = """version: 1
start: {lat: 60, lon: -20, heading_deg: 0}
tasks: [{transit: {x: 300, y: 0, deadline_s: 500}}]
"""


@pytest.fixture
def world(tmp_path):
    def write(text, head=HEAD):
        (tmp_path / "world.yaml").write_text(head + text)
        return str(tmp_path / "world.yaml")

    forecasts.regular().to_netcdf(tmp_path / "sea.nc")
    forecasts.with_land(forecasts.regular(), 16, 15).to_netcdf(tmp_path / "coast.nc")
    return write


def test_truth_and_forecast_are_separate(world):
    text = "current: {eddies: [{x: 0, y: 0, radius_m: 50, speed_mps: 0.4}]}\n"
    scenario = load_scenario(world(text + "forecast: {speed_mps: 1, toward_deg: 0}"))
    assert scenario.mission.tasks == (Transit(300, 0, 5, 500),)
    assert scenario.conditions.current.here(50, 0, 0) == pytest.approx((0, 0.4))
    assert scenario.conditions.current.here(0, 250, 0) == pytest.approx((0, 0), abs=1e-4)
    assert scenario.site.forecast.here(50, 0, 0) == pytest.approx((0, 1))


def test_a_file_is_replayed_from_a_time_or_else_keeps_its_dates(world):
    scenario = load_scenario(
        world("current: {file: sea.nc, from: 2025-03-01T03:00Z}\nforecast: {file: sea.nc}")
    )
    truth, forecast, march = scenario.conditions.current, scenario.site.forecast, 1_740_787_200
    assert truth.here(0, 0, 3600) == pytest.approx(forecasts.truth(60, -20, 4), abs=1e-3)
    assert forecast.here(0, 0, 3600) == pytest.approx(forecasts.truth(60, -20, 1), abs=1e-3)
    assert (forecast.epoch_s(12.0), forecast.epoch_s(march + 99), truth.epoch_s(march + 99)) == (
        12,
        march,
        march + 99,
    )
    site = scenario.site
    router = Router(site.settings, site.vessel, site.new_map(), forecast, 0)
    for now, x, problem in ((march, 300, ""), (march + 86_400, 300, "outlasts"), (march, 4000, "leaves")):
        told = router.route(RouteRequest(0, RoutePoint(now, 0, 0), x, 0)).problem
        assert told.split()[2:3] == problem.split()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("forecast: {file: absent.nc}", "no such file"),
        ("forecast: {file: coast.nc}", "only if the world has a chart"),
        ("forecast: {file: sea.nc, from: noon}", "is not a time"),
        ("forecast: {file: sea.nc, from: 2030-01-01}", "outside the forecast"),
        ("forecast: {from: 2030-01-01}", "need a file"),
    ],
)
def test_a_bad_forecast_names_its_line(world, text, cause):
    with pytest.raises(InputError, match=rf"world\.yaml\D*4.*{cause}"):
        load_scenario(world(text))


def test_a_deadline_must_be_positive(world):
    with pytest.raises(InputError, match="deadline must be a positive time"):
        load_scenario(world("", HEAD.replace("500", "-5")))


def test_a_transit_stays_one_when_moved_to_another_origin(world):
    (task,) = mission_for(load_draft(world("")), LocalFrame(60.001, -20.0)).tasks
    assert (type(task), task.deadline_s, task.y) == (Transit, 500, pytest.approx(-111.4, abs=0.1))


def test_a_transit_is_saved_and_read_back(tmp_path):
    mission = Mission((Transit(1, 2, 3, 600), Transit(4, 5), GoTo(4, 5)), math.inf)
    progress = Progress(mission, (0, 0), 12.0, (TaskProgress(),), (), (1, 1))
    record = ProgressFile(StateFolder(tmp_path), LocalFrame(50, -4))
    record.save(progress)
    assert record.load() == progress
