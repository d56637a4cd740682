import math

import numpy as np
import pytest

from trackline.geometry.angles import from_compass, to_compass, wrap
from trackline.geometry.dubins import length_of, onto_line, shortest, shortest_within, to_point
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import within_box
from trackline.geometry.trajectory import Trajectory, advance


def pose_along(pose, curve, distance=math.inf):
    for curvature, length in zip(*curve, strict=True):
        pose = advance(*pose, curvature, min(length, distance))
        distance -= min(length, distance)
    return pose


def random_poses(count, spread=30.0):
    return [
        tuple(row)
        for row in (np.random.default_rng(1).uniform(-1, 1, (count, 3)) * (spread, spread, 7)).tolist()
    ]


def assert_same_pose(pose, wanted):
    assert pose[:2] == pytest.approx(wanted[:2], abs=1e-4)
    assert wrap(pose[2] - wanted[2]) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(
    ("end", "length"),
    [
        ((50.0, 0.0, 0.0), 50.0),
        ((8.0, 8.0, math.pi / 2), 4 * math.pi),
        ((0.0, -16.0, math.pi), 8 * math.pi),
        ((0.0, 36.0, math.pi), 8 * math.pi + 20),
        ((0.0, 0.0, math.pi), 8 * 7 * math.pi / 3),
        ((0.0, 0.0, 0.0), 0.0),
    ],
)
def test_dubins_lengths(end, length):
    assert length_of(shortest((0.0, 0.0, 0.0), end, 8.0)) == pytest.approx(length, abs=1e-6)


def test_dubins_curves_arrive_and_are_as_long_backwards():
    poses = random_poses(800)
    for start, end in zip(poses[::2], poses[1::2], strict=True):
        curve = shortest(start, end, 8.0)
        assert_same_pose(pose_along(start, curve), end)
        back = shortest((*end[:2], end[2] + math.pi), (*start[:2], start[2] + math.pi), 8.0)
        assert length_of(back) == pytest.approx(length_of(curve), abs=1e-4)


def test_a_curve_worked_out_again_from_a_point_on_it_gains_no_loop():
    poses = random_poses(400)
    for start, end in zip(poses[::2], poses[1::2], strict=True):
        curve = shortest(start, end, 8.0)
        for share in (0.1, 0.5, 0.9, 0.99):
            rest = shortest(pose_along(start, curve, share * length_of(curve)), end, 8.0)
            assert length_of(rest) <= (1 - share) * length_of(curve) + 0.01


def test_a_last_turn_with_no_room_is_not_used():
    curve = shortest_within((0.0, 0.0, 0.0), (0.0, 36.0, math.pi), 8.0, (0.1, math.tau))
    assert curve.curvatures[2] < 0
    assert_same_pose(pose_along((0.0, 0.0, 0.0), curve), (0.0, 36.0, math.pi))


def test_curves_to_a_point_arrive():
    for pose in random_poses(200):
        assert pose_along(pose, to_point(pose, 3.0, -4.0, 8.0))[:2] == pytest.approx((3, -4), abs=1e-4)


@pytest.mark.parametrize(("left", "angle"), [(1.0, 0.1), (1.0, -0.02), (0.2, -0.2), (-1.5, 0.0), (0.0, 0.1)])
def test_coverage_paths_end_on_the_line_and_along_it(left, angle):
    curve = onto_line(left, angle, 100.0)
    _, y, course = pose_along((0.0, left, angle), curve)
    assert (y, course) == pytest.approx((0, 0), abs=1e-6)
    assert curve.curvatures[0] == -curve.curvatures[1]


def test_there_is_no_coverage_path_from_beyond_two_radii():
    assert length_of(onto_line(17.0, 0.0, 8.0)) == math.inf


def test_the_part_of_a_move_within_a_box():
    assert within_box(-10.0, 0.0, 20.0, 0.0, 2.0, 1.0) == pytest.approx((0.4, 0.6))
    assert within_box(0.0, 0.0, 0.0, 0.0, 2.0, 1.0) == (0.0, 1.0)
    first, last = within_box(-10.0, 1.5, 20.0, 0.0, 2.0, 1.0)
    assert first >= last


def test_a_trajectory_is_unchanged_by_cutting_and_joining():
    plan = Trajectory(np.array([[10.0, 0, 0, 0, 0, 1, 3, 2], [12.0, 4, 0, 0, 0.5, 3, 3, math.pi / 3]]))
    assert plan.at(11.0)[1:] == pytest.approx((1.5, 0, 0, 2))
    assert plan.at(99.0)[1:] == pytest.approx((6, 2, math.pi / 2, 3))
    for time_s in (10.5, 11.5, 12.5):
        assert plan.then(plan.after(11.0)).at(time_s) == pytest.approx(plan.at(time_s))
    assert plan.after(plan.end_s) is None


def test_compass_bearings():
    assert [from_compass(d) for d in (0, 90, 180)] == pytest.approx([math.pi / 2, 0, -math.pi / 2])
    assert to_compass(math.pi) == pytest.approx(270)


def test_the_frame_spans_the_antimeridian_and_knows_true_east():
    frame = LocalFrame(78.0, 179.9)
    x, y = frame.to_map(78.0, -179.9)
    assert x == pytest.approx(4644, abs=5)
    assert frame.to_geographic(x, y) == pytest.approx((78.0, -179.9))
    east = np.subtract(frame.to_map(78.0, -179.8999), (x, y))
    assert frame.convergence(78.0, -179.9) == pytest.approx(math.atan2(east[1], east[0]), abs=1e-5)
