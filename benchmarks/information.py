"""Waypoints, sampling and teams: docs/waypoints.md, sampling.md, fleet.md and teams.md give the methods."""

import argparse
import sys
from pathlib import Path

import information_fleet
import information_hazards
import information_policy
import information_rao
import information_team
from targets import Targets

PARTS = {
    "policy": information_policy.measure,
    "learners": information_policy.compare_learners,
    "policy-simulator": information_policy.measure_in_simulator,
    "rao": information_rao.measure,
    "rao-simulator": information_rao.measure_in_simulator,
    "hazards": information_hazards.measure,
    "fleet": information_fleet.measure,
    "team": information_team.measure,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="only remake the pictures, there")
    arguments = parser.parse_args()
    if arguments.pictures:
        arguments.pictures.mkdir(parents=True, exist_ok=True)
        information_policy.draw(arguments.pictures / "waypoints.svg")
        information_rao.draw(arguments.pictures / "sampling.svg")
        information_fleet.draw(arguments.pictures)
        return 0
    targets = Targets()
    for name in arguments.only:
        PARTS[name](targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
