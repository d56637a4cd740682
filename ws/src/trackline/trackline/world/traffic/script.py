"""Simulated vessels that follow a route, turn at set times, or report seldom. None of them ever gives way."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from trackline.world.traffic.contact import MOORED_BELOW_MPS, Contact

_RADIUS_LENGTHS = 1.5
_TURN_STEP = math.radians(10.0)
_FOR_EVER_S = 1e7


class Reporting(NamedTuple):
    """The noises are standard deviations."""

    period_s: float = 1.0
    position_noise_m: float = 0.0
    course_noise: float = 0.0
    speed_noise_mps: float = 0.0


class RouteMark(NamedTuple):
    """A point of a route, and the speed to make for it at."""

    x: float
    y: float
    speed: float


class Turn(NamedTuple):
    time_s: float
    course: float
    speed: float


@dataclass(frozen=True)
class Scripted:
    poses: tuple[Contact, ...]  # in order of time, from 0; it moves steadily from each to the next
    reporting: Reporting

    def at(self, time_s: float) -> Contact:
        return moved(self.poses[max(bisect_right(self.poses, time_s, key=lambda p: p.time_s) - 1, 0)], time_s)


def along_route(start: Contact, marks: Iterable[RouteMark]) -> tuple[Contact, ...]:
    """It turns for each mark on reaching the one before, and holds its course beyond the last."""
    poses, radius = [start], _RADIUS_LENGTHS * start.length_m
    for x, y, speed in marks:
        _alter(poses, poses[-1].course, speed)
        while True:
            here = poses[-1]
            away = math.hypot(x - here.x, y - here.y)
            off = math.remainder(math.atan2(y - here.y, x - here.x) - here.course, math.tau)
            if away <= 2.0 * radius * abs(math.sin(off)):  # inside its turning circle: as near as it gets
                break
            if abs(off) <= _TURN_STEP:
                _alter(poses, here.course + off, speed)
                poses.append(moved(poses[-1], poses[-1].time_s + away / speed))
                break
            _swing(poses, math.copysign(_TURN_STEP, off), radius)
    return _ended(poses)


def with_turns(start: Contact, turns: Iterable[Turn]) -> tuple[Contact, ...]:
    """A turn that is due before the last one is finished follows it at once."""
    poses, radius = [start], _RADIUS_LENGTHS * start.length_m
    for time_s, course, speed in turns:
        poses.append(moved(poses[-1], max(time_s, poses[-1].time_s)))
        _alter(poses, poses[-1].course, speed)
        turn = math.remainder(course - poses[-1].course, math.tau) if speed >= MOORED_BELOW_MPS else 0.0
        for _ in range(steps := math.ceil(abs(turn) / _TURN_STEP)):
            _swing(poses, turn / steps, radius)
    return _ended(poses)


def moved(pose: Contact, time_s: float) -> Contact:
    x, y = pose.position(time_s)
    return replace(pose, time_s=time_s, x=x, y=y)


def _alter(poses: list[Contact], course: float, speed: float) -> None:
    """A second pose at the same time, so that the course is not taken to change all along the leg before."""
    if (course, speed) != (poses[-1].course, poses[-1].speed):
        poses.append(replace(poses[-1], course=course, speed=speed))


def _swing(poses: list[Contact], angle: float, radius: float) -> None:
    _alter(poses, poses[-1].course + angle, poses[-1].speed)
    poses.append(moved(poses[-1], poses[-1].time_s + abs(angle) * radius / poses[-1].speed))


def _ended(poses: list[Contact]) -> tuple[Contact, ...]:
    return (*poses, moved(poses[-1], poses[-1].time_s + _FOR_EVER_S))
