"""The part of information.py in which three boats share a survey. docs/teams.md gives the method."""

import math
import sys
from dataclasses import replace

import numpy as np
from targets import Targets, print_table

from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run.summary import Assessment
from trackline.formats.scenario_file import load_scenario
from trackline.geometry.segment import Segment
from trackline.jobs.sailing import run_scenario
from trackline.scenario import Conditions, Member
from trackline.simulation.lockstep import sail_together
from trackline.tasks.mission import Mission
from trackline.tasks.survey import Survey
from trackline.team import scenarios_of
from trackline.world.currents.flow import Flow

SEEDS = range(100, 103)
LINES, BOATS = 30, 3


def random_survey(seed):
    """The boats lie 15 m apart, 40 m off the ends of the lines, somewhere along the middle half."""
    rng = np.random.default_rng(seed)
    length, spacing, turn, toward = rng.uniform((150, 12, 0, 0), (250, 20, math.tau, math.tau))

    def placed(across, along):
        point = complex(along, across) * complex(math.cos(turn), math.sin(turn))
        return point.real, point.imag

    lines = tuple(Segment(*placed(spacing * i, 0), *placed(spacing * i, length)) for i in range(LINES))
    berth = rng.uniform(0.25, 0.75) * spacing * (LINES - 1)
    team = tuple(Member(f"boat{i + 1}", *placed(berth + 15 * (i - 1), -40), turn) for i in range(BOATS))
    current = Flow(0.4 * math.cos(toward), 0.4 * math.sin(toward))
    conditions = Conditions(team[1].x, team[1].y, turn, current=current)
    return replace(
        load_scenario("open_water"), mission=Mission((Survey(lines),)), conditions=conditions
    ), team


def together(scenario, seed):
    logs = {name: RunLog(own) for name, own in scenarios_of(scenario).items()}
    sail_together(scenarios_of(scenario), seed, {name: log.record for name, log in logs.items()})
    return [Assessment(log).summary("lockstep", seed) for log in logs.values()]


def measure(targets):
    rows, shares, faults = [], [], 0
    for seed in SEEDS:
        scenario, team = random_survey(seed)
        alone, boats = run_scenario(scenario, seed), together(replace(scenario, team=team), seed)
        longest_s = max(boat["duration_s"] for boat in boats)
        nearest_m = min(boat["safety"]["contact_clearance_m"] for boat in boats)
        shares.append(100 * longest_s / alone["duration_s"])
        faults += sum(run["outcome"] != "complete" or bool(run["gaps"]) for run in (alone, *boats))
        faults += nearest_m < scenario.site.vessel.length_m / 2  # it is measured from the boat's centre
        rows.append((seed, f"{alone['duration_s']:.0f}", f"{longest_s:.0f}", f"{shares[-1]:.1f}%", nearest_m))
    print_table(("Seed", "One boat, s", "Three boats, s", "Share", "Nearest, m"), rows)
    targets.at_most(f"Three boats' time over one boat's, worst of {len(rows)} surveys", max(shares), 40, "%")
    targets.at_most("Runs among them with a gap or a contact", faults, 0)


if __name__ == "__main__":
    measure(results := Targets())
    sys.exit(results.report())
