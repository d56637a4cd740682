"""The Lutra from berth to berth in the marina world, judged on its true track."""

import math
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from targets import Targets

from trackline import topics
from trackline.formats.scenario_file import load_scenario
from trackline.messages import Outcome, Truth
from trackline.scenario import Scenario
from trackline.simulation.lockstep import Lockstep

sys.path.append(str(Path(__file__).parents[2] / "tests"))

from safety.hull_room import hull_room_m

_LYING_TICKS = 300  # sailed after the mission has ended, to see that the boat stays clear
_LEAVING_M = 1.5
_VIEW = (7, 1, 35, 19)  # west, south, east and north


def marina(targets: Targets, seeds: int, pictures: Path | None) -> None:
    scenario = load_scenario("marina")
    berth, figures = scenario.mission.tasks[-1], []
    for seed in range(seeds):
        outcome, truths, calls_s = _sail(scenario, seed)
        docked = truths[-_LYING_TICKS - 1]
        offsets = [math.hypot(t.state.x - berth.x, t.state.y - berth.y) for t in truths[-_LYING_TICKS - 1 :]]
        heading_deg = abs(math.degrees(math.remainder(docked.state.yaw - berth.heading, math.tau)))
        is_done, room_m = (
            outcome == Outcome.COMPLETE and _backs_out(truths),
            hull_room_m(scenario, truths).min(),
        )
        figures.append(
            (is_done, offsets[0], heading_deg, room_m, max(offsets), docked.elapsed_s, max(calls_s))
        )
        if pictures and not seed:
            (pictures / "lattice.svg").write_text(
                _picture(scenario, truths[:-_LYING_TICKS]), encoding="utf-8"
            )
    done, offset_m, heading_deg, room_m, lying_m, time_s, call_s = np.array(figures).T
    print(f"Marina: {time_s.mean():.0f} s on average; afterwards within {lying_m.max():.2f} m of the berth")
    print(f"The longest call of the planner took {call_s.max():.2f} s")
    targets.at_least("Marina: seeds that back out and dock", done.sum(), seeds)
    targets.at_most("Marina: furthest from the berth when docked", offset_m.max(), 0.5, "m")
    targets.at_most("Marina: furthest off its heading", heading_deg.max(), 15, "deg")
    targets.at_least("Marina: least room round the hull", room_m.min(), 0.01, "m")


def _sail(scenario: Scenario, seed: int) -> tuple[Outcome, list[Truth], list[float]]:
    heard = defaultdict(list)
    run = Lockstep(scenario, seed, lambda topic, message: heard[topic].append(message))
    run.start(unattended=True)
    while run.executive.outcome is None:
        run.tick()
    for _ in range(_LYING_TICKS):
        run.tick()
    return run.executive.outcome, heard[topics.TRUTH], [plan.compute_s for plan in heard[topics.PLAN]]


def _backs_out(truths: list[Truth]) -> bool:
    """Whether the boat is going stern first as it leaves its place."""
    first = truths[0].state
    away = (t.state for t in truths if math.hypot(t.state.x - first.x, t.state.y - first.y) > _LEAVING_M)
    state = next(away, None)
    return state is not None and math.cos(math.atan2(state.north_mps, state.east_mps) - state.yaw) < 0


def _picture(scenario: Scenario, truths: list[Truth]) -> str:
    """The pontoons, the moored boats, and the hull once a second."""
    chart, vessel, (west, south, east, north) = scenario.site.chart, scenario.site.vessel, _VIEW
    edges = np.argwhere(np.diff(np.pad(chart.land, ((0, 0), (1, 1))).astype(int))).reshape(-1, 2, 2)
    land = "".join(f"M{first} {row}H{last}v1H{first}z" for (row, first), (_, last) in edges.tolist())
    shapes = [f'<path transform="scale({chart.cell_m})" d="{land}" fill="#b9a67e"/>']
    shapes += [_hull(c.x, c.y, c.course, c.length_m, c.width_m, "#999") for c in scenario.conditions.contacts]
    for state in (truth.state for truth in [*truths[::10], truths[-1]]):
        shapes.append(_hull(state.x, state.y, state.yaw, vessel.length_m, vessel.beam_m, "#1f6fb2"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="700" viewBox="{west} {-north} {east - west} '
        f'{north - south}"><rect x="{west}" y="{-north}" width="100%" height="100%" fill="#eaf3f8"/>'
        f'<g transform="scale(1 -1)">{"".join(shapes)}</g><text x="{west + 1}" y="{-(north + south) / 2}" '
        'font-size="0.7" font-family="sans-serif" fill="#333">current &#8594;</text></svg>\n'
    )


def _hull(x: float, y: float, yaw: float, length_m: float, beam_m: float, colour: str) -> str:
    place = f"translate({x:.2f} {y:.2f}) rotate({math.degrees(yaw):.0f}) scale({length_m / 2} {beam_m / 2})"
    style = f'fill="{colour}" fill-opacity="0.3" stroke="{colour}" vector-effect="non-scaling-stroke"'
    return f'<path transform="{place}" d="M-1 -1H0.4L1 0L0.4 1H-1z" {style}/>'
