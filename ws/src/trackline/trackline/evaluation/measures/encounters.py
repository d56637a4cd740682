"""Finds the encounters in a run's true tracks, and judges the boat's conduct. docs/colregs.md has the tests.

Nothing that the boat believed or logged is used.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.log.track import Track
from trackline.evaluation.measures.conduct import Breach, Judged, Moment, judge
from trackline.evaluation.measures.passages import poses_at, steady_passages
from trackline.geometry.trajectory import TrackPoint
from trackline.scenario import Passage
from trackline.settings import Settings
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.sighting import (
    STEADY,
    classify,
    is_past_and_clear,
    is_under_way,
    limits_of,
    sight,
    velocity_change,
)

_STEP_S = 1.0
_WATCH = 1.4  # times the notice, so that action taken a little early is still seen
_LASTING_STEPS = 3  # a risk must last this long on a steady course: a turning boat points at everything


def judge_encounters(
    track: Track, contacts: Sequence[Contact], passages: Sequence[Passage], settings: Settings
) -> list[Judged]:
    """In order of time. There are none where the rules are switched off."""
    if not settings.colregs.enabled or not (contacts or passages):
        return []
    times = np.arange(track.t[0], track.t[-1], _STEP_S)
    x, y, east, north = (
        np.interp(times, track.t, v) for v in (track.x, track.y, track.east_mps, track.north_mps)
    )
    boat = np.column_stack([times, x, y, np.unwrap(np.arctan2(north, east)), np.hypot(east, north)])
    judged = [
        judge(moments, settings)
        for passage in (*steady_passages(contacts, track.t[0], track.t[-1]), *passages)
        for spell in _spells_in_sight(boat, passage, settings)
        for moments in _encounters(spell, settings)
    ]
    return sorted((_excused(one, judged) for one in judged), key=lambda one: one.start_s)


def _spells_in_sight(boat: Floats, passage: Passage, settings: Settings) -> Iterator[list[Moment]]:
    """Each unbroken time for which the vessel is near enough to matter."""
    fastest = max(passage, key=lambda pose: pose.speed)
    if not is_under_way(fastest):
        return
    poses = poses_at(boat[:, 0], passage).T
    most = limits_of(fastest, settings)
    run_m = (fastest.speed + boat[:, 4].max(initial=0.0)) * _WATCH * most.notice_s
    near = np.flatnonzero(
        np.hypot(*(poses[:, :2] - boat[:, 1:3]).T) < run_m + most.passing_m + fastest.length_m
    )
    for rows in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1):
        spell = []
        for own, (at_x, at_y, heading, speed_mps) in zip(
            boat[rows].tolist(), poses[rows].tolist(), strict=True
        ):
            hull = Contact(
                fastest.name, own[0], at_x, at_y, heading, speed_mps, fastest.width_m, fastest.length_m
            )
            point, limits = TrackPoint(*own), limits_of(hull, settings)
            spell.append(
                Moment(point, hull, limits, sight(point, hull, limits.passing_m, settings.planner.speed_mps))
            )
        yield spell


def _encounters(spell: list[Moment], settings: Settings) -> Iterator[list[Moment]]:
    step = _next_risk(spell, 0, settings)
    while step < len(spell):
        while _is_still_early(spell, step, settings):
            step += 1
        end = _end_of(spell, step, settings)
        # A risk that went before the notice ran bound nobody to stand on, and does not decide the next class.
        came_to_nothing = not any(moment.is_risk() for moment in spell[step : step + 2])
        later = _next_risk(spell, step + _LASTING_STEPS + 1 if came_to_nothing else end + 1, settings)
        if later > end and not (came_to_nothing and classify(spell[step].boat, spell[step].hull).stands_on):
            yield spell[step : end + 1]
        step = later


def _next_risk(spell: list[Moment], first: int, settings: Settings) -> int:
    for step in range(first, len(spell)):
        now, recent = spell[step], spell[max(step + 1 - _LASTING_STEPS, first) : step + 1]
        if not is_under_way(now.hull) or not now.is_risk(_WATCH):
            continue
        has_lasted = len(recent) == _LASTING_STEPS and all(moment.is_risk(_WATCH) for moment in recent)
        is_steady = velocity_change(recent[0].boat, now.boat, settings.planner.speed_mps) < STEADY
        if (has_lasted and is_steady) or now.sighting.gap_m < now.limits.passing_m:
            return step
    return len(spell)


def _is_still_early(spell: list[Moment], step: int, settings: Settings) -> bool:
    """Whether the risk goes on unanswered, with more than the notice in hand."""
    ahead = spell[step : step + _LASTING_STEPS]
    return (
        len(ahead) == _LASTING_STEPS
        and not ahead[1].is_risk()
        and ahead[1].is_risk(_WATCH)
        and velocity_change(ahead[0].boat, ahead[-1].boat, settings.planner.speed_mps) < STEADY
    )


def _end_of(spell: list[Moment], start: int, settings: Settings) -> int:
    first = spell[start]
    for step in range(start + 1, len(spell)):
        boat, hull, limits, now = spell[step]
        resumed = boat._replace(course=first.boat.course, speed=first.boat.speed)
        otherwise = sight(resumed, hull, limits.passing_m, settings.planner.speed_mps)
        if hull.moored or is_past_and_clear(now, otherwise, limits.passing_m, first.sighting.gap_m):
            return step
    return len(spell) - 1


def _excused(one: Judged, everyone: list[Judged]) -> Judged:
    """The boat cannot stand on for one vessel while it must keep out of the way of another."""
    altered_s = one.altered_s
    if Breach.DID_NOT_STAND_ON not in one.breaches or altered_s is None:
        return one
    if not any(
        other is not one and other.free_from_s - _LASTING_STEPS * _STEP_S <= altered_s <= other.end_s
        for other in everyone
    ):
        return one
    breaches = tuple(breach for breach in one.breaches if breach != Breach.DID_NOT_STAND_ON)
    return replace(one, breaches=breaches, rules_conflict=True)
