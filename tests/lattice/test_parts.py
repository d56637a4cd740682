"""The tasks, the trajectories, the controller and the planner's contract, each on its own."""

import math
from dataclasses import replace

import numpy as np
import pytest

from lattice.harbours import IN_BERTH, OTHER_BERTH, harbour
from survey.worlds import NORTH, site_of
from trackline.control.controller import Controller
from trackline.errors import InputError
from trackline.executive.progress import Progress
from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import StateFolder
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import Goal, GoalKind, HullState, Odometry, PlanFailure, PlanRequest, ReferenceUpdate
from trackline.planning.arbiter import Arbiter
from trackline.tasks.dock import Dock
from trackline.tasks.goto import GoTo
from trackline.tasks.mission import Mission
from trackline.tasks.work import TaskProgress
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

LUTRA = site_of(vessel="lutra")
EASTWARD = Trajectory(np.array([[0.0, 0, 0, 0, 0, 1, 1, 30]]))
ASTERN = Trajectory(np.array([[0.0, 0, 0, 0, 0, 0.5, 0.5, 30]]), np.full((1, 2), math.pi))
BERTH = Goal(GoalKind.DOCK, x=OTHER_BERTH.x, y=OTHER_BERTH.y, radius_m=0.5, heading=OTHER_BERTH.heading)
REQUEST = PlanRequest(1, TrackPoint(0.0, *IN_BERTH, 0.0), BERTH, hull=HullState(*IN_BERTH, 0.0))


def world_with(tmp_path, task):
    (path := tmp_path / "w.yaml").write_text(
        f"version: 1\nstart: {{x: 0, y: 0, heading_deg: 0}}\ntasks:\n- {task}\n"
    )
    return load_scenario(path)


def test_a_world_gives_compass_headings(tmp_path):
    assert world_with(tmp_path, "dock: {x: 1, y: 2, heading_deg: 0}").mission.tasks == (
        Dock(1, 2, 0.5, heading=NORTH),
    )
    assert world_with(tmp_path, "goto: {x: 1, y: 2, heading_deg: 90}").mission.tasks == (
        GoTo(1, 2, heading=0),
    )
    with pytest.raises(InputError, match=r"line 4.*heading_deg"):
        world_with(tmp_path, "dock: {x: 1, y: 2}")


def test_headings_turn_with_the_frame_and_outlive_a_restart(tmp_path):
    turned = Dock(1, 0, heading=0.0).moved(lambda x, y: (-y, x))
    assert turned == Dock(0, 1, heading=NORTH)
    mission, file = (
        Mission((turned, GoTo(3, 4, heading=0.0), GoTo(5, 6))),
        ProgressFile(StateFolder(tmp_path), LUTRA.frame),
    )
    file.save(Progress(mission, (0, 0), 1.0, (TaskProgress(),), (), (0, 0)))
    assert file.load().mission == mission


def test_a_manoeuvre_keeps_its_headings_when_cut_and_joined():
    turning = Trajectory(np.array([[10.0, 10, 0, 0, 0, 0, 0, 4]]), np.array([[0.0, 2.0]]))
    assert turning.after(11).headings.tolist() == [[0.5, 2.0]]
    assert [EASTWARD.then(turning).heading_at(t) for t in (5, 13, 99)] == [0, 1.5, 2]
    assert ASTERN.then(Trajectory(turning.arcs)).headings is None


@pytest.mark.parametrize(("thrust", "torque"), [(5.0, 0.5), (-5.0, 0.5), (0.0, -2.0)])
def test_the_controls_for_a_thrust_and_torque_give_them(thrust, torque):
    drive = LUTRA.vessel.drive
    throttle, rudder = drive.controls_for(thrust, torque)
    port, starboard = (
        14 * effort * (1 if effort > 0 else 0.6) for effort in (throttle + rudder, throttle - rudder)
    )
    assert (port + starboard, (starboard - port) * drive.spacing_m / 2) == pytest.approx((thrust, torque))


def steered(plan, boat, seconds, current=0.0):
    controller, statuses, boats = Controller(LUTRA.settings.controller, LUTRA.vessel), [], []
    controller.update_reference(ReferenceUpdate(1, 0.0, plan))
    for tick in range(10 * seconds):
        command, status = controller.step(Odometry(tick / 10, *boat[:3], 0.0, 0.0, boat.yaw_rate))
        controller.on_helm_command(command)
        statuses.append(status)
        boats.append(boat)
        boat = step(
            model_of(LUTRA.vessel), boat, command.throttle, command.rudder, Departure(north=current), 0.1
        )
    return statuses, boats


def test_astern_in_a_cross_current_it_closes_the_track_and_crabs():
    boat = steered(ASTERN, Motion(y=0.4, yaw=math.pi), 20, current=0.2)[1][-1]
    assert (boat.x, boat.y, boat.yaw) == pytest.approx((9.95, 0, math.pi - math.atan(0.4)), abs=0.05)


@pytest.mark.parametrize(("plan", "yaw"), [(EASTWARD, 0.0), (ASTERN, math.pi)])
def test_the_prediction_is_told_once_a_second_and_comes_true(plan, yaw):
    statuses, boats = steered(plan, Motion(y=0.3, yaw=yaw), 10)
    told = [status.prediction for status in statuses if status.prediction]
    assert len(told) == 10 and told[4][-1].time_s >= 7
    for point in told[4]:
        assert math.dist(point[1:3], boats[round(10 * point.time_s)][:2]) < 0.3


def test_a_boat_with_a_rudder_is_not_steered_by_a_manoeuvre():
    large = site_of()
    controller = Controller(large.settings.controller, large.vessel)
    controller.update_reference(ReferenceUpdate(1, 0.0, ASTERN))
    assert not controller.step(Odometry(0.1, 0, 0, 0, 0, 0, 0))[1].tracking


def planner():
    site = harbour(OTHER_BERTH).site
    return Arbiter(site.settings, site.vessel, site.new_map(), np.random.default_rng(0))


def test_with_no_time_at_all_each_call_does_one_slice_and_a_plan_still_comes():
    hurried, results = planner(), []
    while not results or results[-1].is_detour:
        start = REQUEST.start._replace(time_s=float(len(results)))
        results.append(hurried.plan(replace(REQUEST, start=start), lambda: 0.0))
    assert len(results) > 2 and max(result.expansions for result in results) <= 10_000
    assert results[0].trajectory.at(5)[1:3] == IN_BERTH[:2]
    unhurried = planner().plan(REQUEST).trajectory
    assert results[-1].trajectory.arcs[:, 1:] == pytest.approx(unhurried.arcs[:, 1:])


@pytest.mark.parametrize(
    "change",
    [
        {"goal": replace(BERTH, heading=math.nan)},
        {"hull": HullState(1, 2, math.inf, 0)},
        {"drift_east_mps": math.nan},
    ],
)
def test_a_request_that_is_not_finite_is_refused(change):
    assert planner().plan(replace(REQUEST, **change)).failure == PlanFailure.BAD_REQUEST
