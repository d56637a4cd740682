"""What each manoeuvre costs, in seconds: the time that it loses, and the rules that it breaks."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from trackline.compiled import Flags, Floats
from trackline.planning.colregs.lookout import Meeting, Watched
from trackline.planning.colregs.trial import (
    FINISH_S,
    FIRST_COURSE,
    HAS_ROOM,
    MAX_POINTS,
    PORT_S,
    Trial,
    try_out,
)
from trackline.planning.traffic import PASSING, contact_table
from trackline.world.traffic.contact import Contact, Situation
from trackline.world.traffic.sighting import VISIBLE, WIDE

# In order of rank.
_COLLISION = 1000.0
_INSIDE_SAFE_DISTANCE = 250.0
_INSIDE_WARY_DISTANCE = 60.0
_SHORTFALL = 400.0  # for the whole of the distance aimed at
_INSIDE_RATE = 3.0  # a second
_WRONG_SIDE = 200.0
_NOT_STANDING_ON = 150.0
_TO_PORT = 150.0
_UNSEEN = 150.0  # holding on into the risk, meaning to turn back later
_CLOSE_ACROSS_BOW = 40.0
_SHORT_OF_AIM = 15.0

HEEDED_NOTICES = 2.5  # a close approach further off than this can wait
_AIM = 1.35  # safe distances; more than is needed, so that one manoeuvre is enough
_ENTRY = 1.05
_WIDE = 1.2 * WIDE
_BOW = 2.0
_DISTANT_SHARE = 0.08  # of those costs, for a meeting that is not yet the boat's to act on
_HELD = 0.15  # the change of velocity, as a share of it, that still counts as standing on
_PORT_LIMIT = math.radians(9.0)
_PORT_SLACK = math.radians(4.0)
_TURNING_S = 3.0


class Priced(NamedTuple):
    """A row for each manoeuvre, and a column for each vessel."""

    cost: Floats  # infinite where there is no room
    is_pressing: Flags  # it comes too close, and must be acted on now
    breaks: Flags  # that, or any other rule that is in force
    is_ample: Flags  # it breaks none, with something to spare
    gap_m: Floats


class Pricer:
    """`answering` names the vessels that the manoeuvre in hand is for. `zones` are other moving contacts."""

    def __init__(
        self,
        trial: Trial,
        vessels: Sequence[Watched],
        zones: Sequence[Contact],
        answering: Collection[str],
        margin_m: float,
    ) -> None:
        self._trial, self._vessels, self._answering, self._margin_m = trial, vessels, answering, margin_m
        self._table = contact_table([*(vessel.hull for vessel in vessels), *zones])
        self._table[:, PASSING] = [
            *(_ENTRY * v.limits.passing_m for v in vessels),
            *(margin_m for _ in zones),
        ]
        self._port_limits = np.array([*map(self._port_limit, vessels), *(math.inf for _ in zones)])

    def price(self, manoeuvres: Floats) -> Priced:
        count, vessels = len(manoeuvres), len(self._vessels)
        outcomes, passes = np.empty((count, HAS_ROOM + 1)), np.empty((count, len(self._table), PORT_S + 1))
        try_out(
            self._trial,
            manoeuvres,
            self._table,
            self._port_limits,
            np.empty((MAX_POINTS, 5)),
            outcomes,
            passes,
        )
        cost = np.where(outcomes[:, HAS_ROOM] > 0, outcomes[:, FINISH_S] - self._trial.boat.time_s, math.inf)
        gap_m, _, entry_s = passes.transpose(2, 0, 1)[:3]
        flags = np.zeros((3, count, vessels), np.bool_)
        if len(self._table) > vessels:
            cost += _COLLISION * (entry_s[:, vessels:] < np.maximum(manoeuvres[:, 2:], 0.0)).sum(axis=1)
        for column, vessel in enumerate(self._vessels):
            if vessel.meeting is not None or gap_m[:, column].min() < _BOW * vessel.wary_m:
                more, flags[:, :, column] = self._for_vessel(vessel, passes[:, column])
                cost += more
            meeting = vessel.meeting
            if meeting is not None and meeting.must_act and meeting.would_be_risk:
                cost += _UNSEEN * (_changes(meeting, manoeuvres[:, 0], manoeuvres[:, 1]) < VISIBLE)
            elif meeting is not None and vessel.is_risk and self._is_free_to_stand_on:
                strays = _changes(meeting, outcomes[:, FIRST_COURSE], manoeuvres[:, 1]) > _HELD
                cost, flags[1, :, column] = cost + _NOT_STANDING_ON * strays, flags[1, :, column] | strays
        is_pressing, breaks, is_short = flags
        return Priced(cost, is_pressing, breaks, ~(breaks | is_short), gap_m[:, :vessels])

    def _for_vessel(self, vessel: Watched, passed: Floats) -> tuple[Floats, tuple[Flags, Flags, Flags]]:
        gap_m, gap_s, entry_s, inside_s, bow_m, _, _ = passed.T
        (passing_m, notice_s, act_s), meeting = vessel.limits, vessel.meeting
        aim_m, is_close = _AIM * passing_m + vessel.doubt_m, gap_m < vessel.wary_m
        in_hand_s = np.minimum(entry_s, gap_s) - self._trial.boat.time_s
        is_answered = (meeting is not None and meeting.must_act) or vessel.hull.name in self._answering
        is_due = (in_hand_s < act_s) | is_answered
        cost = (
            _COLLISION * (gap_m < self._margin_m + 0.5 * vessel.doubt_m)
            + _INSIDE_SAFE_DISTANCE * (gap_m < passing_m)
            + _INSIDE_WARY_DISTANCE * is_close
            + _SHORT_OF_AIM * (gap_m < aim_m)
            + _SHORTFALL * np.maximum(1.0 - gap_m / aim_m, 0.0)
            + _INSIDE_RATE * inside_s
            + _CLOSE_ACROSS_BOW * (bow_m < _BOW * passing_m)
        )
        nearness = np.maximum(1.0 - in_hand_s / (HEEDED_NOTICES * notice_s), 0.0)
        cost *= np.where(is_due, 1.0, _DISTANT_SHARE * nearness)
        # Lying a little close to a vessel that draws no nearer is no reason to leave the work.
        is_pressing = (
            is_due
            & (nearness > 0.0)
            & is_close
            & ((gap_m < vessel.sighting.gap_m - 0.5) | (gap_m < passing_m))
        )
        wrong_side, to_port = self._sides(vessel, passed)
        cost += _WRONG_SIDE * wrong_side + _TO_PORT * to_port
        is_short = is_due & (gap_m < min(aim_m, vessel.sighting.gap_m - 0.5))
        return cost, (is_pressing, is_pressing | wrong_side | to_port, is_short)

    def _sides(self, vessel: Watched, passed: Floats) -> tuple[Flags, Flags]:
        """Whether it passes on the wrong side, and whether it turns to port where it should not."""
        gap_m, gap_s, _, _, bow_m, starboard_m, port_s = passed.T
        meeting, passing_m = vessel.meeting, vessel.limits.passing_m
        wrong_side = to_port = np.zeros(len(passed), np.bool_)
        if meeting is None:
            return wrong_side, to_port
        if meeting.situation == Situation.HEAD_ON:
            wrong_side = starboard_m < _WIDE * passing_m
        elif meeting.situation == Situation.OVERTAKING:
            wrong_side = bow_m < _BOW * passing_m
        elif meeting.situation.is_crossing and meeting.gives_way:
            wrong_side = bow_m < _WIDE * passing_m
        if meeting.situation in (Situation.HEAD_ON, Situation.CROSSING_STAND_ON):
            until_s = math.inf if meeting.must_act else self._trial.boat.time_s + _TURNING_S
            to_port = (port_s < np.minimum(gap_s, until_s)) & (gap_m < _WIDE * passing_m)
        return wrong_side, to_port

    def _port_limit(self, vessel: Watched) -> float:
        """The course beyond which the boat has turned to port, as the trial counts: on from the present."""
        if vessel.meeting is None or vessel.meeting.boat.speed == 0.0:
            return math.inf
        course = self._trial.boat.course
        first = math.remainder(vessel.meeting.boat.course - course - math.pi / 2, math.tau) + math.pi / 2
        return course + max(first + _PORT_LIMIT, _PORT_SLACK)

    @property
    def _is_free_to_stand_on(self) -> bool:
        """Keeping out of one vessel's way comes before standing on for another."""
        return not any(vessel.meeting is not None and vessel.meeting.must_act for vessel in self._vessels)


def _changes(meeting: Meeting, courses: Floats, speeds: Floats) -> Floats:
    """From the boat's velocity when the meeting began, as shares of it. NaN where there is no course."""
    first = meeting.boat
    change = np.abs(speeds * np.exp(1j * (courses - first.course)) - first.speed)
    return np.asarray(change / max(first.speed, 1e-3))
