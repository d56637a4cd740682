"""What `trackline check` expects of a mission, beside what is sailed. Words pick missions by name.

docs/checking.md gives the method.
"""

import sys
from dataclasses import replace
from pathlib import Path

from targets import Targets, print_table

from trackline.evaluation.check.findings import Findings
from trackline.formats.scenario_file import load_scenario
from trackline.jobs.sailing import assess
from trackline.scenario import LoggedTraffic

WORLDS = ("open_water", "pond", "harbour", "channel", "strait")
PLAN = Path(__file__).resolve().parents[2] / "shared" / "data" / "missions" / "sgp_survey_with_fence.plan"
HEADER = (
    "Mission",
    "Expected, s",
    "Sailed, s",
    "With no traffic",
    "Expected, Wh",
    "Sailed, Wh",
    "With no traffic",
)
MOST_ERROR = 15  # per cent, which is the battery's default reserve


def without_traffic(scenario):
    moored = tuple(contact for contact in scenario.conditions.contacts if contact.moored)
    return replace(
        scenario, conditions=replace(scenario.conditions, contacts=moored, traffic=LoggedTraffic())
    )


def compared(name, targets):
    scenario = load_scenario(PLAN, {"vessel": "lutra"}) if name == "plan" else load_scenario(name)
    expected, sailed = Findings.of(scenario).expected(), assess(scenario, 0).summary("lockstep", 0)
    calm = without_traffic(scenario)
    alone = sailed if calm.conditions == scenario.conditions else assess(calm, 0).summary("lockstep", 0)
    for figure in ("duration_s", "energy_wh"):
        error = 100 * abs(expected[figure] / sailed[figure] - 1)
        targets.at_most(f"{name}: error in {figure}", error, MOST_ERROR, "%")
    if gap_m := sailed["coverage"]["gap_m"]:
        unreachable_m, line_m = expected["unreachable_line_m"], expected["line_m"]
        print(f"{name}: {unreachable_m:.0f} m of {line_m:.0f} m expected out of reach; {gap_m:.0f} m of gaps")
    times = (f"{one['duration_s']:,.0f}" for one in (expected, sailed, alone))
    return name, *times, *(f"{one['energy_wh']:.3g}" for one in (expected, sailed, alone))


def main(words):
    if not (words or PLAN.is_file()):
        print(f"Skipped the plan: {PLAN} is absent.")
        words = WORLDS
    targets = Targets()
    print_table(HEADER, [compared(name, targets) for name in words or (*WORLDS, "plan")])
    return targets.report()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
