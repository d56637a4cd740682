"""Makes an ordinary bag of one whose recorder was killed, or lost power."""

import tempfile
from pathlib import Path

from trackline.errors import InputError
from trackline.links.bags.definitions import own_types
from trackline.links.bags.mcap import McapFile
from trackline.links.bags.writer import METADATA, BagWriter, sync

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
