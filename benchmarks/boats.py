"""What a driver and its link cost a survey, against the emulators. docs/boats.md gives the method."""

import sys
import tempfile
from pathlib import Path

from targets import Targets, print_table

from trackline.formats.scenario_file import load_scenario
from trackline.jobs.sailing import run_scenario

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # the drivers' tests sail the same rigs

from drivers.rig import judge, lutra_rig, mavlink_rig, sail, write_world

SMALL = ((5, 0, 20, 25), (0, 25, 25, 10))
LARGE = ((10, 10, 50, 80), (0, 80, 70, 40))
DELAYS_S = (0.0, 0.2)
SEEDS = (0, 1, 2)


def through_ardupilot(folder, targets):
    rows = []
    for vessel, current, lines in (("lutra", 0.4, SMALL), ("cworker4", 0.8, LARGE)):
        world = write_world(folder, vessel, current, lines)
        alone_m = run_scenario(load_scenario(world), 0)["cross_track"]["rms_m"]
        sail(rig := mavlink_rig(world))
        missed_m, error_m = judge(rig.hull)
        rows.append((f"{vessel} in {current} m/s", f"{alone_m:.2f} m", f"{error_m:.2f} m"))
        targets.at_most(f"Through ArduPilot, {vessel}: RMS error", error_m, 0.6, "m")
        targets.at_most(f"Through ArduPilot, {vessel}: line missed", missed_m, 0, "m")
    print_table(("RMS error on the true track", "Simulator alone", "Through the driver and emulator"), rows)


def over_a_slow_link(folder, targets):
    rows, incomplete = [], 0
    for delay_s in DELAYS_S:
        world = write_world(folder, lines=SMALL, more=f"settings: {{simulation.actuator_delay_s: {delay_s}}}")
        endings = [sail(lutra_rig(world, seed), seed) for seed in SEEDS]
        rows.append((f"{delay_s:g} s", *(f"{ending.elapsed_s:.0f} s" for ending in endings)))
        incomplete += sum(ending.outcome != "complete" for ending in endings)
    print_table(("Delay added to a Lutra's link", *(f"Seed {seed}" for seed in SEEDS)), rows)
    targets.at_most("Through the Lutra's board: runs that end short", incomplete, 0)


def main():
    targets = Targets()
    with tempfile.TemporaryDirectory() as scratch:
        through_ardupilot(Path(scratch), targets)
        over_a_slow_link(Path(scratch), targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
