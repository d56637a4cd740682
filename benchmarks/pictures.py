"""Draws the algorithms whose benchmarks draw nothing: python benchmarks/pictures.py FOLDER [NAME...]."""

import argparse
import sys
from pathlib import Path

from drawing import controller, planner, routes, teams, transits
from targets import Targets

PICTURES = {
    part.__name__.split(".")[-1]: part.draw for part in (planner, controller, routes, transits, teams)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="where each NAME.svg is written")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(PICTURES)}; all by default"
    )
    given = parser.parse_args()
    if unknown := set(given.names) - set(PICTURES):
        parser.error(f"no such picture: {', '.join(sorted(unknown))}")
    given.folder.mkdir(parents=True, exist_ok=True)
    targets = Targets()
    for name in given.names or PICTURES:
        file = given.folder / f"{name}.svg"
        file.write_text(PICTURES[name](), encoding="utf-8")
        targets.at_most(f"Size of {file.name}", file.stat().st_size / 1000, 150, "kB")
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
