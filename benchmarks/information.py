"""Waypoints, sampling and teams: docs/waypoints.md, sampling.md, fleet.md and teams.md give the methods."""

import argparse
import sys
from pathlib import Path

from parts import fleet, hazards, policy, rao, team
from targets import Targets

PARTS = {
    "policy": policy.measure,
    "learners": policy.compare_learners,
    "policy-simulator": policy.measure_in_simulator,
    "rao": rao.measure,
    "rao-simulator": rao.measure_in_simulator,
    "hazards": hazards.measure,
    "fleet": fleet.measure,
    "team": team.measure,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to run")
    parser.add_argument("--pictures", type=Path, metavar="FOLDER", help="only remake the pictures, there")
    parser.add_argument("--tune-mcts", action="store_true", help="only search that baseline's settings")
    arguments = parser.parse_args()
    if arguments.tune_mcts:
        fleet.search_settings()
        return 0
    if arguments.pictures:
        arguments.pictures.mkdir(parents=True, exist_ok=True)
        policy.draw(arguments.pictures / "waypoints.svg")
        rao.draw(arguments.pictures / "sampling.svg")
        fleet.draw(arguments.pictures)
        return 0
    targets = Targets()
    for name in arguments.only:
        PARTS[name](targets)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
