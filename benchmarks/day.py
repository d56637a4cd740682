"""The `day` world in lockstep, as nodes, and with its executive killed halfway. Run it after `make`."""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from targets import Targets, print_table
from worlds import sailed

from trackline.formats.records.progress_file import ProgressFile
from trackline.formats.records.state_folder import StateFolder
from trackline.formats.scenario_file import load_scenario

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from safety.rig import Boat

DOWN_S = 8.0


def interrupted(at_s, folder):
    """In lockstep, through the record on the disk. Gives the last status, and the line left unsailed."""
    scenario = load_scenario("day")
    boat = Boat(scenario)
    boat.start()
    boat.run(at_s).dead.add("executive")
    ProgressFile(StateFolder(folder), scenario.site.frame).save(boat.saved)
    boat.run(DOWN_S).saved = ProgressFile(StateFolder(folder), scenario.site.frame).load()
    boat.restart_executive()
    boat.run(3.0).command("resume")
    return boat.finish(scenario.mission.time_limit_s), boat.missed_m(scenario.mission.lines)


def map_in(report):
    """The report's own map, as a picture that stands alone."""
    style = re.search("<style>(.*?)</style>", report, re.DOTALL)[1]
    attributes, body = re.search('<svg ([^>]*class="map"[^>]*)>(.*?)</svg>', report, re.DOTALL).groups()
    style = f"<style><![CDATA[{style} svg {{ font-family: sans-serif }}]]></style>"
    return f'<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{style}{body}</svg>\n'


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="where to draw day.svg")
    pictures, targets = parser.parse_args().pictures, Targets()
    with tempfile.TemporaryDirectory() as scratch:
        runs = {command: sailed("day", Path(scratch, command), command) for command in ("sim", "up")}
        if pictures:
            report = Path(scratch, "sim", "report.html").read_text(encoding="utf-8")
            (pictures / "day.svg").write_text(map_in(report), encoding="utf-8")
        status, missed_m = interrupted(runs["sim"]["duration_s"] / 2, Path(scratch, "state"))
    rows = [(name, run["outcome"], run["duration_s"], run["energy_wh"]) for name, run in runs.items()]
    print_table(
        ("Run", "Outcome", "Seconds", "Wh"), [*rows, ("killed", status.outcome, status.elapsed_s, "")]
    )
    outcomes = [*(run["outcome"] for run in runs.values()), status.outcome]
    targets.at_least("Runs complete", outcomes.count("complete"), len(outcomes))
    targets.at_most("Line missed after the restart", missed_m, 0, "m")
    for name, key in (("time", "duration_s"), ("energy", "energy_wh")):
        difference = 100 * abs(runs["up"][key] / runs["sim"][key] - 1)
        targets.at_most(f"Difference of nodes from lockstep in {name}", difference, 5, "%")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
