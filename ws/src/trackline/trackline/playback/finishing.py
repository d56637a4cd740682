"""The rest of a run folder, from the bag that a recorder left in it."""

from collections.abc import Callable
from pathlib import Path

from trackline.evaluation.run.run_folder import BAG, REPORT
from trackline.links.bags.reader import open_bag
from trackline.links.bags.repair import repair
from trackline.playback.judging import Choices, read_run


def is_unfinished(folder: Path) -> bool:
    return (folder / BAG).is_dir() and not (folder / REPORT).exists()


def report(folder: Path, say: Callable[[str], object]) -> None:
    with open_bag(folder / BAG) as bag:
        read_run(bag, Choices()).write(folder)
    say(f"Report: {(folder / REPORT).absolute()}")


def finish(folder: Path, say: Callable[[str], object]) -> None:
    """For a bag whose recorder may have been killed."""
    report(folder, say)  # first, while the bag still shows that it was cut short
    if repair(folder / BAG):
        say(f"the bag in {folder} was never closed, and has been repaired")
