"""Makes an ordinary bag of one whose recorder was killed, or lost power."""

import tempfile
from pathlib import Path

from rosbags.rosbag2.metadata import parse_qos

from trackline.errors import InputError
from trackline.links.bags.definitions import own_types
from trackline.links.bags.mcap import McapFile
from trackline.links.bags.writer import new_writer, sync

_UNCLOSED = ".unclosed"  # the original stays in the bag's folder, with this added to its name


def repair(folder: Path) -> bool:
    """False if there was nothing to do. On InputError the folder is as it was."""
    original = folder / f"{folder.name}.mcap"
    if (folder / "metadata.yaml").exists() or not original.is_file():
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
    with new_writer(folder) as writer:
        made = {
            number: writer.add_connection(
                old.topic, old.type_name, typestore=own_types(old), offered_qos_profiles=parse_qos(old.qos)
            )
            for number, old in source.streams.items()
        }
        for number, nanoseconds, data in source.messages(made):
            writer.write(made[number], nanoseconds, data)
