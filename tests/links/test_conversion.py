import math
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from links.samples import MISSIONS, PLAN, RECORDS, assert_same
from trackline import messages as m
from trackline import sensors
from trackline.errors import InputError
from trackline.geometry.trajectory import DURATION, TIME, Trajectory, X
from trackline.links.bags.writer import make, typestore
from trackline.links.ros.conversion import OURS, from_ros, ros_type, to_ros
from trackline.ros_forms import stamp
from trackline.tasks.mission import Mission
from trackline.world.pieces import GapReason


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: type(record).__name__)
def test_a_record_survives_the_wire(record):
    name = ros_type(type(record))
    data = typestore().serialize_cdr(to_ros(make, record), name)
    assert_same(from_ros(type(record), typestore().deserialize_cdr(data, name)), record)


@pytest.mark.parametrize(
    ("name", "enumerations"),
    [
        ("Event", [m.Severity]),
        ("Gap", [GapReason]),
        ("Goal", [m.GoalKind]),
        ("HelmStatus", [m.PilotingMode]),
        ("MissionStatus", [m.MissionState, m.Outcome]),
        ("OperatorCommand", [m.Command]),
        ("PlanResult", [m.PlanFailure]),
    ],
)
def test_constants_match_the_core(name, enumerations):
    constants, _ = typestore().fielddefs[OURS + name]
    expected = {member.name: member.value for enumeration in enumerations for member in enumeration}
    assert {constant: value for constant, _, value in constants} == expected


@pytest.mark.parametrize(
    ("time_s", "expected"),
    [(0.1 * 3, (0, 300_000_000)), (1.9999999999, (2, 0)), (1_800_000_000.5, (1_800_000_000, 500_000_000))],
)
def test_stamps(time_s, expected):
    time = stamp(make, time_s)
    assert (time.sec, time.nanosec) == expected


def test_the_twist_is_in_the_boats_frame():
    heading_north_set_east = m.Odometry(0.0, 0.0, 0.0, math.pi / 2, 0.5, 2.0, 0.0)
    message = to_ros(make, heading_north_set_east)
    linear, orientation = message.twist.twist.linear, message.pose.pose.orientation
    assert (linear.x, linear.y) == pytest.approx((2.0, -0.5))
    assert (orientation.z, orientation.w) == pytest.approx((math.sqrt(0.5), math.sqrt(0.5)))
    assert (message.header.frame_id, message.child_frame_id) == ("map", "base_link")


def test_heading_is_read_through_roll_and_a_quaternion_of_any_length():
    imu = to_ros(make, sensors.Heading(0.0, 0.0, 0.0, 0.01))
    q, yaw, roll = imu.orientation, 2.0, 0.4
    q.w, q.x = 3 * math.cos(yaw / 2) * math.cos(roll / 2), 3 * math.cos(yaw / 2) * math.sin(roll / 2)
    q.y, q.z = 3 * math.sin(yaw / 2) * math.sin(roll / 2), 3 * math.sin(yaw / 2) * math.cos(roll / 2)
    assert from_ros(sensors.Heading, imu).yaw == pytest.approx(yaw)


def test_an_imu_with_no_orientation_does_not_read_as_east():
    zero, flagged = (to_ros(make, sensors.Heading(0.0, 0.0, 0.0, 0.01)) for _ in range(2))
    zero.orientation.w = 0.0
    flagged.orientation_covariance[0] = -1.0
    assert math.isnan(from_ros(sensors.Heading, zero).yaw)
    assert math.isnan(from_ros(sensors.Heading, flagged).yaw)


def test_a_lost_fix_has_no_position_and_an_unstated_error_is_not_zero():
    fix = to_ros(make, sensors.Fix(0.0, 43.0, -70.0, 0.0))
    fix.position_covariance_type = fix.COVARIANCE_TYPE_UNKNOWN
    assert from_ros(sensors.Fix, fix).sigma_m == 2.5
    fix.status.status = fix.status.STATUS_NO_FIX
    assert math.isnan(from_ros(sensors.Fix, fix).latitude_deg)


@pytest.mark.parametrize(("column", "value"), [(X, np.nan), (DURATION, 0.0), (TIME, 1.0)])
def test_an_impossible_trajectory_is_refused(column, value):
    arcs = PLAN.arcs.copy()
    arcs[1, column] = value
    with pytest.raises(InputError, match="arcs must be"):
        from_ros(m.ReferenceUpdate, to_ros(make, m.ReferenceUpdate(1, 0.0, Trajectory(arcs))))


def test_an_unknown_word_is_refused_with_the_choices():
    status = replace(to_ros(make, m.HelmStatus(0.0, m.PilotingMode.MANUAL, "")), mode="auto")
    with pytest.raises(InputError, match="'auto' is not one of standby, manual, autonomous"):
        from_ros(m.HelmStatus, status)


@pytest.mark.parametrize("mission", MISSIONS)
def test_a_mission_survives_as_a_goal(mission):
    assert Mission.from_ros(SimpleNamespace(**mission.goal_fields(make))) == mission


@pytest.mark.parametrize(
    ("index", "change", "reason"),
    [
        (0, {"lines": []}, "task 1: a survey takes"),
        (1, {"point": []}, "task 2: go_to needs a point"),
        (2, {"duration_s": math.nan}, "task 3: a hold must last"),
        (3, {"kind": "dance"}, "task 4: the kind 'dance'"),
    ],
)
def test_a_bad_task_is_named(index, change, reason):
    goal = SimpleNamespace(**MISSIONS[0].goal_fields(make))
    goal.tasks[index] = replace(goal.tasks[index], **change)
    with pytest.raises(InputError, match=reason):
        Mission.from_ros(goal)
