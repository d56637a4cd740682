"""How closely each bundled vessel keeps station in a current. docs/operating.md gives the method."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from targets import Targets, print_table

from trackline.formats.scenario_file import load_scenario
from trackline.jobs.sailing import assess

# Each vessel's survey speed, and the currents that it meets.
CASES = {"cworker4": (2.0, (0.0, 0.5, 1.0, 1.5)), "lutra": (1.2, (0.0, 0.3, 0.6, 1.0))}
SETTLED_S, END_S = 120, 240
WORLD = """
version: 1
vessel: {vessel}
start: {{x: 0, y: 0, heading_deg: 0, speed_mps: {speed}}}
current: {{speed_mps: {current}, toward_deg: 270}}
tasks: [{{hold: {{x: 0, y: 0, duration_s: {end_s}}}}}]
"""


def held(scenario):
    """Metres from the station, degrees of the bow from upstream (which is east), and watts."""
    track = assess(scenario, 0).track
    if track.t[-1] < END_S - 1:
        return np.inf, np.inf, np.inf  # a failsafe ended it
    rows = (track.t >= SETTLED_S) & (track.t <= END_S)
    bow = np.abs(np.angle(np.exp(1j * track.yaw[rows]), deg=True))
    power_w = np.ptp(track.energy_j[rows]) / np.ptp(track.t[rows])
    return np.hypot(track.x, track.y)[rows].max(), np.percentile(bow, 95), power_w


def main():
    targets, rows = Targets(), []
    with tempfile.TemporaryDirectory() as scratch:
        world = Path(scratch, "hold.yaml")
        for vessel, (speed, currents) in CASES.items():
            for current in currents:
                text = WORLD.format(vessel=vessel, speed=speed, current=current, end_s=END_S)
                world.write_text(text, encoding="utf-8")
                off_m, bow_deg, power_w = held(scenario := load_scenario(world))
                bow = f"{bow_deg:.0f}°" if current else ""
                rows.append((vessel, f"{current:g}", f"{off_m:.1f}", bow, f"{power_w:.0f}"))
                radius_m = scenario.site.settings.executive.hold_radius_m
                targets.at_most(f"Furthest off: {vessel} in {current:g} m/s", off_m, radius_m, "m")
    print_table(("Vessel", "Current, m/s", "Furthest off, m", "Bow off the current, 95%", "Power, W"), rows)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
