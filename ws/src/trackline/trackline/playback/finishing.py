"""The rest of a run folder, from the bag that a recorder left in it. The recorder runs this as a program."""

import sys
from pathlib import Path

from trackline.errors import InputError
from trackline.evaluation.run.run_folder import BAG, REPORT
from trackline.links.bags.reader import open_bag
from trackline.links.bags.repair import repair
from trackline.playback.judging import Choices, read_run


def report(folder: Path) -> None:
    with open_bag(folder / BAG) as bag:
        read_run(bag, Choices()).write(folder)
    print(f"Report: {(folder / REPORT).absolute()}")


def finish(folder: Path) -> None:
    """For a bag whose recorder may have been killed."""
    report(folder)  # first, while the bag still shows that it was cut short
    if repair(folder / BAG):
        print(f"the bag in {folder} was never closed, and has been repaired")


if __name__ == "__main__":
    try:
        {"report": report, "finish": finish}[sys.argv[1]](Path(sys.argv[2]))
    except InputError as error:
        sys.exit(str(error))
