"""The rest of a run folder, from the bag that a recorder left in it. The recorder runs this as a program."""

import sys
import tempfile
from pathlib import Path

from trackline.errors import InputError
from trackline.evaluation.run.run_folder import BAG, REPORT
from trackline.links.bags.definitions import own_types
from trackline.links.bags.mcap import McapFile
from trackline.links.bags.reader import open_bag
from trackline.links.bags.writer import METADATA, BagWriter, sync
from trackline.playback.judging import Choices, read_run

_UNCLOSED = ".unclosed"  # the original stays in the bag's folder, with this added to its name


def repair(folder: Path) -> bool:
    """False if there was nothing to do. On InputError the folder is as it was."""
    original = folder / f"{folder.name}.mcap"
    if (folder / METADATA).exists() or not original.is_file():
        return False
    try:
        if not (source := McapFile(original)).counts:
            return False
        with tempfile.TemporaryDirectory(prefix=".repair-", dir=folder.parent) as name:
            _rewrite(source, rewritten := Path(name) / folder.name)
            sync(rewritten / original.name)
            original.rename(original.with_name(original.name + _UNCLOSED))
            for made in sorted(rewritten.iterdir(), key=lambda path: path.suffix == ".yaml"):
                made.rename(folder / made.name)
    except OSError as error:
        raise InputError(f"{folder} was never closed, and could not be repaired: {error.strerror}") from None
    return True


def _rewrite(source: McapFile, folder: Path) -> None:
    with BagWriter(folder) as writer:
        for number, time_ns, data in source.messages(source.streams):
            writer.write(source.streams[number], time_ns, data, own_types(source.streams[number]))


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
