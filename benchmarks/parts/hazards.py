"""The part of information.py in which both tasks meet the land, traffic and currents of random_worlds.py."""

from dataclasses import replace

from cases.random_worlds import random_world
from targets import print_table

from trackline.formats.records.policy_file import policy_for
from trackline.jobs.sailing import run_scenario
from trackline.tasks.hold import Hold
from trackline.tasks.sample import Sample
from trackline.tasks.waypoints import Waypoints
from trackline.world.sampling.information import Hotspot

SEEDS = range(10)


def hazardous(seed):
    """Even seeds pass the ends of the world's survey lines, ashore or not. Odd ones sample round them."""
    scenario = random_world(seed)
    ends = scenario.mission.tasks[0].places()[:6]
    task = (
        Sample(400.0, 6.0, tuple(Hotspot(*end, 25.0) for end in ends)) if seed % 2 else Waypoints(tuple(ends))
    )
    site = replace(scenario.site, policy=policy_for(scenario.site.vessel))
    return replace(scenario, site=site, mission=replace(scenario.mission, tasks=(task, Hold(10.0))))


def measure(targets):
    rows, unsafe, failed = [], 0, 0
    for seed in SEEDS:
        summary = run_scenario(hazardous(seed), seed)
        safety = summary["safety"]
        unsafe += bool(safety["aground_s"] or safety["inside_contact_s"])
        failed += summary["outcome"] == "failed"
        shares = [f"{entry['gathered'] / entry['planned']:.0%}" for entry in summary["sampling"]]
        nearest = safety["land_clearance_m"], safety["contact_clearance_m"]
        rows.append((seed, summary["outcome"], f"{summary['duration_s']:.0f}", *nearest, "".join(shares)))
    print_table(
        ("Seed", "Outcome", "Seconds", "From land, m", "From contacts, m", "Gathered of planned"), rows
    )
    targets.at_most(f"Runs aground or in contact, of {len(rows)} among hazards", unsafe, 0)
    targets.at_most("Runs that failed there", failed, 0)
