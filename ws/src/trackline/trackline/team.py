"""Several boats in one world: what each of them is given to do."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.scenario import Scenario
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Task

_STAND_BY = (Hold(1.0),)  # for a boat with nothing to do, which then keeps station


# Sharing out a survey's lines among boats, so that the last of them finishes soonest.
#
# Each boat gets a strip of neighbouring lines, and the strips lie in the order of the boats, so that their
# ways out do not cross. The answer depends on nothing but its inputs: boats need no link to agree on it.
#
def share_out(lines: Sequence[Segment], starts: Sequence[Point], turning_radius_m: float) -> list[list[int]]:
    """For each boat, the numbers of its lines. A boat that would not help gets none."""
    ends = np.array([((line.x0, line.y0), (line.x1, line.y1)) for line in lines], np.float64)
    runs = (ends[:, 1] - ends[:, 0]) @ (1.0, 1j)
    direction = 0.5 * float(np.angle((runs**2 / np.abs(runs)).sum()))  # doubled, as a line has no sense
    places = np.array(starts, np.float64)
    # Lines mostly lie side by side, but along a channel they lie end to end.
    ways = (_strips(ends, places, direction + turn, turning_radius_m) for turn in (math.pi / 2, 0.0))
    return min(ways, key=lambda way: way[0])[1]


def _strips(ends: Floats, starts: Floats, axis: float, radius_m: float) -> tuple[float, list[list[int]]]:
    """The longest distance that any boat sails, and the shares."""
    unit = (math.cos(axis), math.sin(axis))
    order = np.argsort((ends.mean(axis=1) @ unit).round(3), kind="stable")
    boats = np.argsort((starts @ unit).round(3), kind="stable")
    longest, firsts = np.append(0.0, np.full(len(ends), np.inf)), []
    for boat in boats:
        worst = np.maximum(longest[:, None], _distances(ends[order], starts[boat], radius_m))
        longest = worst.min(axis=0)
        firsts.append(worst.argmin(axis=0))
    shares: list[list[int]] = [[] for _ in starts]
    stop = len(ends)
    for boat, first in zip(boats[::-1], firsts[::-1], strict=True):
        shares[boat], stop = sorted(order[first[stop] : stop].tolist()), first[stop]
    return float(longest[-1]), shares


def _distances(ends: Floats, start: Floats, radius_m: float) -> Floats:
    """At [i, j], about how far a boat sails to cover the lines from i up to j."""
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    hops = np.linalg.norm(ends[1:, :, None] - ends[:-1, None, :], axis=-1).min(axis=(1, 2))
    links = np.append(0.0, np.maximum(hops, 2.0 * radius_m) + (math.pi - 2.0) * radius_m)
    through = np.cumsum(lengths + links)
    way_out = np.linalg.norm(ends - start, axis=-1).min(axis=1)
    work = through[None, :] - (through - lengths)[:, None] + np.minimum.outer(way_out, way_out)
    table = np.full((len(ends) + 1,) * 2, np.inf)
    table[:-1, 1:] = np.where(np.tri(len(ends), dtype=np.bool_).T, work, np.inf)
    np.fill_diagonal(table, 0.0)
    return table


def scenarios_of(whole: Scenario) -> dict[str, Scenario]:
    """By the name of the boat. The only boat of a world with no team has an empty name."""
    if not whole.team:
        return {"": whole}
    shares: list[list[Task]] = [[] for _ in whole.team]
    starts = [(member.x, member.y) for member in whole.team]
    own = iter(whole.mission.tasks[len(whole.shared_surveys) :])  # with their ids
    for survey in whole.shared_surveys:
        strips = share_out(survey.lines, starts, whole.site.settings.planner.turning_radius_m)
        for boat, numbers in enumerate(strips):
            if numbers:
                shares[boat].append(survey.share(numbers))
                starts[boat] = (middle := survey.lines[numbers[len(numbers) // 2]]).point(0.5 * middle.length)
    return {
        member.name: Scenario(
            f"{whole.name}, {member.name}",
            whole.site,
            replace(whole.mission, tasks=(*share, *(next(own) for _ in member.tasks)) or _STAND_BY),
            replace(whole.conditions, x=member.x, y=member.y, yaw=member.yaw, speed=member.speed),
        )
        for member, share in zip(whole.team, shares, strict=True)
    }


def scenario_of(whole: Scenario, boat: str) -> Scenario:
    scenarios = scenarios_of(whole)
    if boat not in scenarios:
        choice = f"name one of its boats: {', '.join(scenarios)}" if whole.team else "it has no `boats`"
        raise InputError(f"{whole.name} has no boat {boat[:40]!r}; {choice}")
    return scenarios[boat]
