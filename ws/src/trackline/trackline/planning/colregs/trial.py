"""Sails each manoeuvre in imagination, and then the work, and measures how each contact is passed."""

import math
from typing import NamedTuple

from trackline.compiled import Floats, kernel
from trackline.geometry.angles import wrap
from trackline.geometry.segment import within_box
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.room import Obstacles, can_turn_ahead, free_run
from trackline.planning.traffic import HALF_LENGTH, HALF_WIDTH, PASSING, Move, relative, while_within

# Columns of the way: its points in order, each with the metres beyond it and the earliest time to leave it.
W_X, W_Y, W_KIND, W_COURSE, W_TO_GO, W_LEAVE_S = range(6)
# A corner may be cut or left out. A line's entry must be reached on its course.
CORNER, PLACE, ENTRY = range(3)
# What is measured of each manoeuvre: when the work would end, the first course steered, and 1 if it has room.
FINISH_S, FIRST_COURSE, HAS_ROOM = range(3)
# And of each contact: the least gap and its time; the time of coming within PASSING and the time spent there;
# the least gap when crossing its bow, and its starboard beam; and when the boat first turns too far to port.
GAP, GAP_S, ENTRY_S, INSIDE_S, BOW_GAP, STARBOARD_GAP, PORT_S = range(7)

MAX_POINTS = 96
_TURN_STEP = 0.5  # rad
_SPEED_STEP_S = 3.0
_ON_COURSE = 0.02
_TURNING_ROOM = 1.5  # radii of water needed beyond the end of a manoeuvre


class Trial(NamedTuple):
    boat: TrackPoint
    around: Obstacles
    way: Floats
    speed: float  # of the work
    acceleration: float
    braking: float
    arrival_m: float  # this near a point, it has been reached
    stay_s: float  # at the end of the way
    look_s: float  # beyond the end of the manoeuvre


@kernel
def _put(track: Floats, count: int, boat: TrackPoint) -> int:
    for column in range(5):
        track[count, column] = boat[column]
    return count + 1


@kernel
def _steer(trial: Trial, boat: TrackPoint, course: float, speed: float, most_s: float) -> TrackPoint:
    """One step: short while the course or the speed is changing, and otherwise as long as it may be."""
    error, radius = wrap(course - boat.course), trial.around.radius
    rate = trial.acceleration if speed > boat.speed else -trial.braking
    dt = most_s
    if abs(speed - boat.speed) > 0.05 * trial.speed:
        dt = min(dt, _SPEED_STEP_S, (speed - boat.speed) / rate)
        speed = boat.speed + rate * dt
    mean = 0.5 * (boat.speed + speed) if dt < most_s else speed
    if abs(error) > _ON_COURSE:
        dt = min(dt, min(abs(error), _TURN_STEP) * radius / max(mean, 1e-3))
        error = math.copysign(min(abs(error), mean * dt / radius), error)
    direction = boat.course + (0.5 * error if abs(error) > _ON_COURSE else error)
    x, y = boat.x + mean * dt * math.cos(direction), boat.y + mean * dt * math.sin(direction)
    return TrackPoint(boat.time_s + dt, x, y, boat.course + error, speed)


@kernel
def _has_reached(trial: Trial, boat: TrackPoint, point: int) -> bool:
    way = trial.way
    dx, dy = way[point, W_X] - boat.x, way[point, W_Y] - boat.y
    if way[point, W_KIND] == CORNER and (
        dx * (way[point + 1, W_X] - way[point, W_X]) + dy * (way[point + 1, W_Y] - way[point, W_Y]) < 0.0
    ):
        return True
    aside = abs(dx * math.sin(boat.course) - dy * math.cos(boat.course))
    squared = dx * dx + dy * dy
    return bool(squared < trial.arrival_m**2 or squared < 2.0 * trial.around.radius * aside)


@kernel
def _leave(trial: Trial, boat: TrackPoint, point: int) -> TrackPoint:
    """The boat when it is ready to go on from a point that it has reached."""
    row = trial.way[point]
    if row[W_KIND] != ENTRY:
        return TrackPoint(max(boat.time_s, row[W_LEAVE_S]), boat.x, boat.y, boat.course, boat.speed)
    turn = wrap(row[W_COURSE] - boat.course)
    run = math.hypot(row[W_X] - boat.x, row[W_Y] - boat.y) + trial.around.radius * abs(turn)
    return TrackPoint(boat.time_s + run / trial.speed, row[W_X], row[W_Y], boat.course + turn, boat.speed)


@kernel
def _lay_out(trial: Trial, manoeuvre: Floats, track: Floats, outcome: Floats) -> int:
    """Fill `track` with the points of the manoeuvre and of the way after it, and return their number."""
    course, speed, until_s = manoeuvre[0], manoeuvre[1], manoeuvre[2]
    boat, way, point = trial.boat, trial.way, 0
    end_s, count = max(until_s, boat.time_s) + trial.look_s, _put(track, 0, boat)
    outcome[FIRST_COURSE] = course
    while boat.time_s < end_s - 1e-6 and count < MAX_POINTS - 1 and point < len(way):
        is_held = boat.time_s < until_s - 1e-6
        wanted, most_s = (speed, until_s - boat.time_s) if is_held else (trial.speed, end_s - boat.time_s)
        if is_held and not math.isnan(course):
            boat = _steer(trial, boat, course, wanted, most_s)
        elif _has_reached(trial, boat, point):
            boat, point = _leave(trial, boat, point), point + 1
        else:
            dx, dy = way[point, W_X] - boat.x, way[point, W_Y] - boat.y
            if math.isnan(outcome[FIRST_COURSE]):
                outcome[FIRST_COURSE] = math.atan2(dy, dx)
            boat = _steer(trial, boat, math.atan2(dy, dx), wanted, min(most_s, math.hypot(dx, dy) / wanted))
        count = _put(track, count, boat)
    if point == len(way):
        outcome[FINISH_S] = boat.time_s
        leave_s = max(min(boat.time_s + trial.stay_s, end_s), boat.time_s)
        return _put(track, count, TrackPoint(leave_s, boat.x, boat.y, boat.course, 0.0))
    arrives_s = boat.time_s + math.hypot(way[point, W_X] - boat.x, way[point, W_Y] - boat.y) / trial.speed
    outcome[FINISH_S] = max(arrives_s, way[point, W_LEAVE_S]) + way[point, W_TO_GO] / trial.speed
    return count


@kernel
def _has_room(trial: Trial, track: Floats, count: int, until_s: float) -> bool:
    """Whether the track keeps clear of all that is fixed until a time, and could then turn round."""
    for index in range(1, count):
        start, end = track[index - 1], track[index]
        dx, dy = end[1] - start[1], end[2] - start[2]
        is_last = end[0] >= until_s - 1e-6
        length = math.hypot(dx, dy) + (_TURNING_ROOM * trial.around.radius if is_last else 0.0)
        if free_run(trial.around, (start[1], start[2], math.atan2(dy, dx)), 0.0, length) < length:
            return False
        if is_last:
            return can_turn_ahead(trial.around, (end[1], end[2], end[3]))
    return True


@kernel
def _gap_at(contact: Floats, seen: Move, share: float) -> float:
    past_end = max(abs(seen.x + share * seen.dx) - contact[HALF_LENGTH], 0.0)
    past_side = max(abs(seen.y + share * seen.dy) - contact[HALF_WIDTH], 0.0)
    return math.sqrt(past_end * past_end + past_side * past_side)


@kernel
def _nearest_share(contact: Floats, seen: Move) -> float:
    """A move that misses a rectangle is nearest to it at one of its own ends, or abeam of a corner."""
    half_length, half_width = contact[HALF_LENGTH], contact[HALF_WIDTH]
    first, last = within_box(seen.x, seen.y, seen.dx, seen.dy, half_length, half_width)
    if first < last:
        return first
    best, least, squared = 1.0, _gap_at(contact, seen, 1.0), seen.dx**2 + seen.dy**2 + 1e-12
    for x in (-half_length, half_length):
        for y in (-half_width, half_width):
            share = min(max(((x - seen.x) * seen.dx + (y - seen.y) * seen.dy) / squared, 0.0), 1.0)
            gap = _gap_at(contact, seen, share)
            if gap < least:
                best, least = share, gap
    return best


@kernel
def _measure(contact: Floats, seen: Move, passed: Floats) -> None:
    share = _nearest_share(contact, seen)
    gap = _gap_at(contact, seen, share)
    if gap < passed[GAP]:
        passed[GAP], passed[GAP_S] = gap, seen.time_s + share * seen.duration
    if gap < contact[PASSING]:
        first, last = while_within(contact, seen, contact[PASSING])
        passed[ENTRY_S] = min(passed[ENTRY_S], seen.time_s + first * seen.duration)
        passed[INSIDE_S] += max(last - first, 0.0) * seen.duration
    if (seen.y > 0.0) != (seen.y + seen.dy > 0.0) and seen.x - seen.y / seen.dy * seen.dx > 0.0:
        passed[BOW_GAP] = min(passed[BOW_GAP], _gap_at(contact, seen, -seen.y / seen.dy))
    if seen.x > 0.0 >= seen.x + seen.dx and seen.y - seen.x / seen.dx * seen.dy < 0.0:
        passed[STARBOARD_GAP] = min(passed[STARBOARD_GAP], _gap_at(contact, seen, -seen.x / seen.dx))


@kernel
def _pass_by(contact: Floats, port_limit: float, track: Floats, count: int, passed: Floats) -> None:
    for column in range(len(passed)):
        passed[column] = 0.0 if column == INSIDE_S else math.inf
    for index in range(1, count):
        start, end = track[index - 1], track[index]
        move = Move(start[1], start[2], end[1] - start[1], end[2] - start[2], start[0], end[0] - start[0])
        _measure(contact, relative(contact, move), passed)
        if end[3] > port_limit:
            passed[PORT_S] = min(passed[PORT_S], start[0])


@kernel
def try_out(
    trial: Trial,
    manoeuvres: Floats,
    contacts: Floats,
    port_limits: Floats,
    track: Floats,
    outcomes: Floats,
    passes: Floats,
) -> None:
    """Fill a row of `outcomes` and `passes` for each manoeuvre. `track` is working space."""
    for index in range(len(manoeuvres)):
        manoeuvre = manoeuvres[index]
        count = _lay_out(trial, manoeuvre, track, outcomes[index])
        is_free = math.isnan(manoeuvre[0]) or _has_room(trial, track, count, manoeuvre[2])
        outcomes[index, HAS_ROOM] = is_free
        for other in range(len(contacts)):
            _pass_by(
                contacts[other], port_limits[other], track, count if is_free else 0, passes[index, other]
            )
