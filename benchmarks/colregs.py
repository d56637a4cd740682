"""The rules of the road: python benchmarks/colregs.py [PART...]. docs/colregs.md describes each part."""

import argparse
import hashlib
import json
import math
import sys
from collections import Counter
from pathlib import Path
from statistics import median

from cases.encounters import encounter
from drawing.encounters import sheet
from targets import Targets, print_table

import trackline
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.measures.conduct import Breach
from trackline.evaluation.measures.encounters import judge_encounters
from trackline.evaluation.measures.metrics import approaches
from trackline.formats.scenario_file import load_scenario
from trackline.jobs.sailing import assess
from trackline.jobs.workers import Crash, in_processes
from trackline.links.bags.setup import LOCKSTEP
from trackline.messages import Outcome
from trackline.simulation.lockstep import Lockstep
from trackline.world.traffic.sighting import limits_of

WORLDS = Path(__file__).resolve().parents[1] / "sim_worlds"
FERRY_LANE = WORLDS / "colregs" / "ferry_lane.yaml"
FIRST_SEED = 30_000  # the planner and the scoring were worked out on lower seeds
SIDES = {Breach.WRONG_SIDE, Breach.CROSSED_AHEAD, Breach.TURNED_TO_PORT}
LOOK_EVERY_S = 5.0


def _judged(scenario, track):
    truth = scenario.conditions
    return judge_encounters(track, truth.contacts, truth.traffic.passages, scenario.site.settings)


def _closest(scenario, track):
    """For each vessel, over the whole run: the closest approach and the safe distance."""
    truth = scenario.conditions
    found, _ = approaches(track, truth.contacts, truth.traffic.passages)
    return [(one.distance_m, limits_of(one.contact, scenario.site.settings).passing_m) for one in found]


def _whole_run(case):
    path, seed, has_rules = case
    scenario = load_scenario(path, {"colregs.enabled": has_rules})
    assessment = assess(scenario, seed)
    return scenario, assessment.track, assessment.summary(LOCKSTEP, seed)


def _each(function, items, options):
    for item, result in in_processes(function, items, options.jobs):
        if isinstance(result, Crash):
            sys.exit(f"{item} crashed: {result.cause}\n{result.trace}")
        yield item, result


def _draw(options, name, panels, *layout):
    if options.pictures:
        options.pictures.mkdir(parents=True, exist_ok=True)
        (options.pictures / f"{name}.svg").write_text(sheet(panels, *layout))


def _told(one):
    breaches = f" ({', '.join(one.breaches)})" if one.breaches else "*" * one.rules_conflict
    return f"{one.contact[-1]} {one.situation}: {one.action}, to {one.side}{breaches}".replace("_", " ")


def imazu(targets, options):
    cases = [(path, options.first_seed, True) for path in sorted((WORLDS / "imazu").glob("*.yaml"))]
    runs, rows, panels = dict(_each(_whole_run, cases, options)), [], []
    unfinished = too_close = wrong_sides = other_breaches = ships = met = 0
    for number, case in enumerate(cases, 1):
        scenario, track, summary = runs[case]
        judged, closest, goal = _judged(scenario, track), _closest(scenario, track), scenario.mission.tasks[0]
        direct_m = math.hypot(goal.x - track.x[0], goal.y - track.y[0]) - goal.radius_m
        unfinished += summary["outcome"] != "complete" or not judged
        too_close += any(gap_m < passing_m for gap_m, passing_m in closest)
        wrong_sides += any(SIDES & set(one.breaches) for one in judged)
        other_breaches += any(set(one.breaches) - SIDES for one in judged)
        ships, met = ships + len(closest), met + len({one.contact for one in judged})
        extra_m = max(summary["distance_m"] - direct_m, 0.0)
        rows.append((number, f"{min(closest)[0]:.1f}", f"{extra_m:.0f}", "; ".join(map(_told, judged))))
        panels.append((f"Case {number}", scenario, track, judged))
    print_table(("Case", "Closest, m", "Extra, m", "Ship, class, action and the side it passed on"), rows)
    _draw(options, "imazu", panels, 6, 150)
    targets.at_least("Imazu cases finished, with an encounter to judge", len(cases) - unfinished, 22)
    targets.at_most("Imazu cases with an approach inside the safe distance", too_close, 0)
    targets.at_most("Imazu cases with a ship passed on the wrong side", wrong_sides, 0)
    targets.at_most("Imazu cases with any other breach", other_breaches, 0)
    print(f"{met} of {ships} ships were judged; the others were never a risk on a steady course")


def _random_run(seed):
    """Sailed until the vessels would have been met and every encounter is past, or the mission ends."""
    scenario, until_s = encounter(seed)
    log = RunLog(scenario)
    run = Lockstep(scenario, seed, log.record)
    run.start(unattended=True)
    while True:
        while run.now < until_s and run.executive.outcome is None:
            run.tick()
        track = log.track()
        judged = _judged(scenario, track)
        is_clear = all(one.end_s < track.t[-1] - 2.0 for one in judged)
        if is_clear or run.executive.outcome is not None:
            break
        until_s += LOOK_EVERY_S
    closest = _closest(scenario, track)
    breaches = {str(breach) for one in judged for breach in one.breaches}
    breaches |= {str(Breach.TOO_CLOSE) for gap_m, passing_m in closest if gap_m < passing_m}
    if run.executive.outcome not in (None, Outcome.COMPLETE):
        breaches.add("mission_not_complete")
    vessel, scripts = scenario.site.vessel, scenario.conditions.traffic.scripted
    return {
        "seed": seed,
        "class": judged[0].situation if judged else None,
        "breaches": sorted(breaches),
        "collided": min(closest)[0] < 0.5 * math.hypot(vessel.length_m, vessel.beam_m),
        "closest_m": min(closest)[0],
        "closest_share": min(gap_m / passing_m for gap_m, passing_m in closest),
        "unseen_turn": any(len(one.poses) > 2 and one.reporting.period_s >= 30 for one in scripts),
        "is_clear": is_clear,
    }


def _code_digest():
    files = [*Path(trackline.__file__).parent.rglob("*.py"), *Path(__file__).parent.rglob("*.py")]
    return hashlib.sha256(b"".join(sorted(path.read_bytes() for path in files))).hexdigest()[:16]


def random(targets, options):
    seeds, saved = range(options.first_seed, options.first_seed + options.count), options.results
    lines, code = saved.read_text().splitlines() if saved and saved.exists() else [], _code_digest()
    # What other code sailed says nothing about this.
    done = {run["seed"]: run for run in map(json.loads, lines) if run.get("code") == code}
    for seed, run in _each(_random_run, [seed for seed in seeds if seed not in done], options):
        done[seed] = run
        if saved:
            with saved.open("a") as file:
                print(json.dumps(run | {"code": code}), file=file)
    _report_random(targets, [done[seed] for seed in seeds])


def _report_random(targets, sailed):
    # A run in which the boat was away before any risk had lasted can break the rules, but not keep them.
    runs = [run for run in sailed if run["class"] or run["breaches"]]
    classes = sorted({run["class"] for run in runs} - {None})
    groups = {name: [run for run in runs if run["class"] == name] for name in classes}
    groups["all that turn and report every 30 s"] = [run for run in runs if run["unseen_turn"]]
    rows = [_row(name, group) for name, group in {**groups, "all": runs}.items() if group]
    print_table(("First class", "Runs", "Within the rules", "Least, median safe distances", "Breaches"), rows)
    print(f"{len(sailed) - len(runs)} of {len(sailed)} runs had no encounter to judge;", end=" ")
    print(f"least distance {min(run['closest_m'] for run in sailed):.1f} m;", end=" ")
    print(f"{sum(not run['is_clear'] for run in runs)} missions ended before the vessel was past and clear")
    targets.at_least("Random encounters judged", len(runs), 500)
    targets.at_most("Random encounters with a collision", sum(run["collided"] for run in sailed), 0)
    kept = sum(not run["breaches"] for run in runs)
    targets.at_least("Random encounters within the rules", 100 * kept / max(len(runs), 1), 95, "%")


def _row(name, runs):
    shares = [run["closest_share"] for run in runs]
    breaches = Counter(breach for run in runs for breach in run["breaches"]).most_common()
    told = ", ".join(f"{count} {breach}" for breach, count in breaches)
    return (
        name,
        len(runs),
        sum(not run["breaches"] for run in runs),
        f"{min(shares):.2f}, {median(shares):.2f}",
        told,
    )


def ferry(targets, options):
    """Also times the planner. With the rules off it makes the plans that it made before it had them."""
    paths = [FERRY_LANE, WORLDS / "harbour.yaml", WORLDS / "imazu" / "imazu_12.yaml"]
    cases = [(path, options.first_seed, has_rules) for path in paths for has_rules in (True, False)]
    runs, rows = dict(_each(_whole_run, cases, options)), []
    for path in paths:
        on, off = (runs[path, options.first_seed, has_rules][2] for has_rules in (True, False))
        calls_ms = [run["planner"]["compute_ms"]["mean"] for run in (on, off)]
        figures = [
            calls_ms,
            [on["duration_s"], off["duration_s"]],
            [run["safety"]["contact_clearance_m"] for run in (on, off)],
        ]
        rows.append((path.stem, *(f"{with_rules:.1f}, {without:.1f}" for with_rules, without in figures)))
        targets.at_most(
            f"{path.stem}: time per call, over that with no rules", calls_ms[0] / calls_ms[1], 1.5
        )
    print_table(("World; with the rules, and without", "Mean call, ms", "Duration, s", "Closest, m"), rows)
    scenario, track, summary = runs[cases[0]]
    judged = _judged(scenario, track)
    print(*(f"{one.start_s:.0f} s, {one.contact}{_told(one)[1:]}" for one in judged), sep="\n")
    _draw(options, "ferry_lane", [("", scenario, track, judged)], 1, 460)
    targets.at_least("Ferry lane: mission complete", summary["outcome"] == "complete", 1)
    left = sum(_leaves_a_line(one, track, scenario) for one in judged)
    targets.at_least("Ferry lane: lines left part way for a ferry", left, 1)
    targets.at_most("Ferry lane: line left uncovered", summary["coverage"]["gap_m"], 0, "m")
    targets.at_most("Ferry lane: encounters with a breach", sum(bool(one.breaches) for one in judged), 0)


def _leaves_a_line(one, track, scenario):
    """On a line when the encounter began, and abreast of that line but off it when closest."""
    rows, half_width_m = (
        track.t.searchsorted([one.start_s, one.closest_s]),
        scenario.site.settings.survey.half_width_m,
    )
    for line in scenario.mission.lines:
        (first, first_off), (then, then_off) = (line.offsets(track.x[row], track.y[row]) for row in rows)
        if (
            0 < first < line.length
            and 0 < then < line.length
            and abs(first_off) < half_width_m < abs(then_off)
        ):
            return True
    return False


PARTS = {part.__name__: part for part in (imazu, random, ferry)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--count", type=int, default=520, help="how many random runs")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED)
    parser.add_argument("--results", type=Path, help="a file that keeps each random run, to resume from")
    parser.add_argument("--jobs", type=int, help="processes; one for each core by default")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="where to draw the tracks")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    if arguments.count < 1:
        parser.error("--count must be at least 1")
    figures = Targets()
    for chosen in arguments.parts or PARTS:
        PARTS[chosen](figures, arguments)
    sys.exit(figures.report())
