"""Information, the optimiser, and the ways that a sample task is given and carried."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import rasterio

from safety.rig import file_in
from survey.worlds import chart_of, site_of
from trackline.errors import InputError
from trackline.executive.progress import Progress
from trackline.formats.records.policy_file import policy_for
from trackline.formats.scenario_file import load_draft
from trackline.geometry.trajectory import TrackPoint
from trackline.links.bags.writer import make, typestore
from trackline.links.ros.conversion import from_ros, ros_type, to_ros
from trackline.messages import SampleRequest, SampleResult
from trackline.planning.rao.planner import optimise, weights
from trackline.planning.rao.service import Sampler
from trackline.tasks.mission import Mission, Orders
from trackline.tasks.sample import Sample
from trackline.tasks.waypoints import Waypoints
from trackline.tasks.work import TaskProgress
from trackline.world.chart import is_clear
from trackline.world.currents.model import CurrentSample, untaught
from trackline.world.sampling.information import Hotspot, Raster, gridded
from trackline.world.sampling.swath import gathered, new_swath

SQUARE = ((0.0, 0.0), (40.0, 0.0), (40.0, 40.0), (0.0, 40.0))
RASTER = Raster(((0.0, 0.0), (40.0, 0.0), (0.0, 20.0)), 2, (1.0, 2.0, 3.0, 4.0))
TASKS = (
    Waypoints(((1.0, 2.0), (3.0, 4.0))),
    Sample(50.0, 2.0, (Hotspot(5.0, 6.0, 3.0, 2.0),)),
    Sample(50.0, 2.0, raster=RASTER),
    Sample(50.0, 2.0, current_variance=True, area=SQUARE),
)


def plan(task, start, chart=None, model=None):
    """Only the tree's best path, which is quick; the ascent has a test of its own."""
    site = site_of(chart, "lutra", {"transit.error_length_m": 10})
    service = Sampler(site.settings, site.vessel, site.new_map(), policy_for(site.vessel), 0)
    if model:
        service.on_model(replace(untaught(site.settings.transit, 0.0, 0.0), samples=model))
    return service.plan(SampleRequest(0, TrackPoint(0.0, *start, 0.0), task), lambda: 0.0)


def test_a_swath_is_its_area_and_water_is_counted_once():
    swath = new_swath(gridded(lambda x, y: np.ones_like(x + y), (-20, -20, 60, 60), 1.0), 2.0)
    out = np.array([[0.0, 0.0], [24.0, 32.0]])
    once = gathered(swath, out)
    assert once == pytest.approx(40 * 4 + math.pi * 4, rel=0.01)
    assert gathered(swath, np.vstack([out, out[::-1], out])) == pytest.approx(once)
    assert gathered(swath, np.linspace(*out, 500)) == pytest.approx(once)
    assert gathered(swath, out + 1000.0) == 0


def test_a_hotspot_holds_its_volume_and_an_area_cuts_it():
    whole = Sample(50.0, 1.0, (Hotspot(0.0, 20.0, 4.0, 2.0),))
    assert whole.information().values.sum() == pytest.approx(2 * math.tau * 16, rel=0.01)
    assert replace(whole, area=SQUARE).information().values.sum() == pytest.approx(math.tau * 16, rel=0.01)


def test_the_best_sample_weighs_most_whatever_the_sign_of_the_scores():
    weight = weights(np.array([-5.0, -1.0, -3.0, -math.inf]))
    assert (weight.argsort().tolist(), weight[3], weight.sum()) == ([3, 0, 2, 1], 0.0, pytest.approx(1.0))
    assert weights(np.zeros(4)).tolist() == [0.25] * 4


def test_the_ascent_climbs_from_the_most_promising_seed_and_leaves_the_start_alone():
    def scorer(paths, _):
        return np.maximum(*(top - np.hypot(*(paths[:, 1] - at).T) for top, at in ((0, (0, 0)), (3, (50, 0)))))

    seeds = [np.array([(7.0, 7.0), end]) for end in ((0.0, 0.0), (44.0, 5.0))]
    best = optimise(seeds, scorer, 100, 5.0, np.random.default_rng(0))
    assert best.ravel() == pytest.approx([7, 7, 50, 0], abs=0.2)


def test_a_plan_goes_round_land_to_the_information():
    chart = chart_of(70, 70, (30, 0, 34, 44))
    result = plan(Sample(130.0, 2.0, (Hotspot(52.0, 20.0, 4.0),)), (10.0, 20.0, 0.0), chart)
    path = np.array([(10.0, 20.0), *result.waypoints])
    assert result.information > 20
    assert all(is_clear(chart.field, *a, *b, 1.5) for a, b in pairwise(path))


def test_information_out_of_reach_is_said_to_be():
    result = plan(Sample(30.0, 2.0, (Hotspot(200.0, 0.0, 4.0),)), (0.0, 0.0, 0.0))
    assert (result.waypoints, result.problem) == ((), "no water worth sampling was found within the budget")


def test_the_current_is_sampled_where_it_has_not_been_measured():
    west = tuple(CurrentSample(0.0, x, y, 0.0, 0.0, 1e-4) for x in (2, 10, 18) for y in range(2, 40, 7))
    result = plan(TASKS[3], (20.0, 20.0, math.pi / 2), model=west)
    assert np.mean(result.waypoints, axis=0)[0] > 27


@pytest.mark.parametrize(
    "record", [Orders(1.0, Mission(TASKS)), SampleResult(2, 1.5, ((1.0, 2.0),), 3.0, 0.1, RASTER)]
)
def test_tasks_and_plans_survive_the_wire(record):
    name = ros_type(type(record))
    data = typestore().serialize_cdr(to_ros(make, record), name)
    assert from_ros(type(record), typestore().deserialize_cdr(data, name)) == record


def test_the_progress_record_keeps_every_kind(tmp_path):
    begun = (TaskProgress(passed=2), TaskProgress(passed=1, waypoints=SQUARE, sailed_m=7.5))
    progress = Progress(Mission(TASKS), (0.0, 0.0), 9.0, begun, (), (1.0, 1.0))
    file_in(tmp_path).save(progress)
    assert file_in(tmp_path).load() == progress


def test_a_raster_turns_with_its_frame():
    moved = TASKS[2].moved(lambda x, y: (100.0 - y, x))
    x, y = np.array([95.0, 95.0, 85.0, 105.0]), np.array([10.0, 30.0, 10.0, 10.0])
    assert moved.raster.density(x, y) == pytest.approx([1, 2, 3, 0])
    assert TASKS[1].moved(lambda x, y: (y, x)).hotspots == (Hotspot(6.0, 5.0, 3.0, 2.0),)


def sample_in(folder, text):
    (folder / "world.yaml").write_text(
        f"version: 1\norigin: {{lat: 45, lon: 9}}\ntasks:\n  - sample: {text}\n"
    )
    return load_draft(folder / "world.yaml").mission.tasks[0]


def write_tiff(path, values, crs="EPSG:4326"):
    """Its middle is the world's origin."""
    rows, columns = values.shape
    placing = rasterio.Affine(0.002 / columns, 0, 8.999, 0, -0.001 / rows, 45.0005)
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, placing, "float32", nodata=-9999) as file:
        file.write(values.astype(np.float32), 1)


def test_a_geotiff_is_placed_averaged_and_cropped(tmp_path):
    values = np.full((300, 600), -9999.0)
    values[:150, 300:] = 2.0 * (np.arange(300) % 2)  # stripes in the north-east
    write_tiff(tmp_path / "map.tif", values)
    task = sample_in(tmp_path, "{budget_m: 99, radius_m: 2, raster: map.tif}")
    x, y = np.array([30.0, -30.0, 30.0]), np.array([20.0, 20.0, -20.0])
    assert task.raster.density(x, y) == pytest.approx([1, 0, 0], abs=0.21)
    assert task.information().values.sum() == pytest.approx(78.85 * 55.57, rel=0.02)
    area = "[{x: 10, y: 10}, {x: 50, y: 10}, {x: 50, y: 50}]"
    task = sample_in(tmp_path, f"{{budget_m: 99, radius_m: 1, raster: map.tif, area: {area}}}")
    assert task.information().values.sum() == pytest.approx(800, rel=0.04)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("budget_m: 0, hotspots: [{x: 0, y: 0, sigma_m: 3}]", "budget_m must be"),
        ("budget_m: 50", "one of hotspots, raster or current_variance"),
        ("budget_m: 50, current_variance: true", "needs an area"),
        ("budget_m: 50, hotspots: [{x: 0, y: 0, sigma_m: 0.1}]", "sigma_m of at least 0.5"),
        ("budget_m: 50, hotspots: [{x: 0, y: 0, sigma_m: 900}]", "5400 m across"),
        ("budget_m: 50, raster: none.tif", "none.tif does not exist"),
        ("budget_m: 50, raster: world.yaml", "not a TIFF"),
        ("budget_m: 50, raster: negative.tif", "cannot be negative"),
        ("budget_m: 50, raster: nowhere.tif", "where it lies"),
    ],
)
def test_a_bad_sample_task_names_its_line(tmp_path, text, cause):
    write_tiff(tmp_path / "negative.tif", np.full((2, 2), -1.0))
    write_tiff(tmp_path / "nowhere.tif", np.ones((2, 2)), crs=None)
    with pytest.raises(InputError, match=f"world.yaml, line 4: .*{cause}"):
        sample_in(tmp_path, f"{{radius_m: 2, {text}}}")
