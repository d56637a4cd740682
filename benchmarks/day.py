"""The `day` world in lockstep, as nodes, and as nodes with the executive killed halfway. Needs ROS 2."""

import argparse
import re
import sys
import tempfile
from pathlib import Path

from parts.afloat import afloat
from parts.command import sailed, summary_in
from std_srvs.srv import Trigger
from targets import Targets, print_table

from trackline import topics


def interrupted(at_s, out):
    """The executive is killed outright, started again from its record on the disk, and told to resume."""
    with afloat("day", out, 20.0) as boat:
        boat.until(lambda status: status.elapsed_s >= at_s)
        print(f"Killed in task {boat.status.task + 1}, with {boat.status.covered_m:.0f} m of line covered.")
        executive = boat.processes.running.pop("executive")
        executive.kill()
        executive.wait()
        boat.processes.start(boat.nodes["executive"])
        boat.until(lambda status: status.state == "paused")
        boat.client.until(lambda: boat.client.call(Trigger, topics.RESUME).success)  # once it has odometry
        boat.client.until(lambda: not boat.is_halted)
        boat.until(lambda status: status.outcome)
    return summary_in(out)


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
        runs["killed"] = interrupted(runs["sim"]["duration_s"] / 2, Path(scratch, "killed"))
    print_table(
        ("Run", "Outcome", "Seconds", "Wh", "Warnings"),
        (
            (name, run["outcome"], run["duration_s"], run["energy_wh"], "; ".join(run["warnings"]))
            for name, run in runs.items()
        ),
    )
    targets.at_least("Runs complete", sum(run["outcome"] == "complete" for run in runs.values()), len(runs))
    targets.at_most("Line missed after the restart", runs["killed"]["coverage"]["gap_m"], 0, "m")
    for name, key in (("time", "duration_s"), ("energy", "energy_wh")):
        difference = 100 * abs(runs["up"][key] / runs["sim"][key] - 1)
        targets.at_most(f"Difference of nodes from lockstep in {name}", difference, 5, "%")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
