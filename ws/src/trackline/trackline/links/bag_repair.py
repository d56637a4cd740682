"""Makes an ordinary bag of one whose recorder was killed, or lost power."""

import shutil
import struct
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from rosbags.rosbag2.storage_mcap import McapReader

from trackline.errors import InputError
from trackline.links.bag import new_writer, typestore

_UNCLOSED = ".unclosed"  # the original stays in the bag's folder, with this added to its name
_MAGIC = b"\x89MCAP0\r\n"
_RECORD = struct.Struct("<BQ")  # kind and length
_BODY_KINDS = (0x01, 0x06, 0x07)  # header, chunk and message index
_FOOTER = _RECORD.pack(0x02, 20) + bytes(20) + _MAGIC  # that of a file with no summary


def repair(folder: Path) -> bool:
    """False if there was nothing to do. On InputError the folder is as it was."""
    original = folder / f"{folder.name}.mcap"
    if (folder / "metadata.yaml").exists() or not original.is_file() or not original.stat().st_size:
        return False
    try:
        with tempfile.TemporaryDirectory(prefix=".repair-", dir=folder.parent) as name:
            sealed, rewritten = Path(name) / "sealed.mcap", Path(name) / folder.name
            shutil.copyfile(original, sealed)
            _seal(sealed)
            _rewrite(sealed, rewritten)
            original.rename(original.with_name(original.name + _UNCLOSED))
            for made in sorted(rewritten.iterdir(), key=lambda path: path.suffix == ".yaml"):
                made.rename(folder / made.name)
    except Exception as error:  # the reader and its decompressor each have errors of their own
        raise InputError(f"{folder} was never closed, and could not be repaired: {error}") from None
    return True


def _seal(path: Path) -> None:
    """Cut the file after its last whole record, and end it."""
    size, end = path.stat().st_size, len(_MAGIC)
    with path.open("r+b") as file:
        while file.seek(end) + _RECORD.size <= size:
            kind, length = _RECORD.unpack(file.read(_RECORD.size))
            if kind not in _BODY_KINDS or end + _RECORD.size + length > size:
                break
            end += _RECORD.size + length
        file.truncate(file.seek(end))
        file.write(_FOOTER)


def _rewrite(sealed: Path, folder: Path) -> None:
    reader: Any = McapReader(sealed)
    reader.open()
    with closing(reader), new_writer(folder) as writer:
        made = {
            old.id: writer.add_connection(
                old.topic,
                old.msgtype,
                typestore=typestore(),
                offered_qos_profiles=old.ext.offered_qos_profiles,
            )
            for old in reader.connections
        }
        for old, nanoseconds, data in reader.messages_scan(reader.connections):
            writer.write(made[old.id], nanoseconds, data)
