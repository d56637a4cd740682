"""What the readers of rosbag2's two kinds of storage have in common.

rosbags opens only files that were closed, and gives their messages in order of time. These readers go as
far as a file does, in the order that it was written.
"""

import sys
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple, Protocol

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

MAX_RECORD_BYTES = 2**30
ZSTD_MARK = b"\x28\xb5\x2f\xfd"
_BLOCK_BYTES = 2**20

Raw = tuple[int, int, bytes]  # a stream's number in its file, nanoseconds when recorded, and the message


class Stream(NamedTuple):
    topic: str
    type_name: str
    definition: str  # as in .msg files; empty if the bag has none in that form
    qos: str = ""


class Storage(Protocol):
    streams: dict[int, Stream]
    counts: Counter[int]
    is_whole: bool  # reading can still find that it is not

    def messages(self, wanted: Collection[int]) -> Iterator[Raw]: ...


def unzstd(data: bytes, limit: int = MAX_RECORD_BYTES) -> bytes:
    """As much as there is, if the end is missing."""
    try:
        return zstd.ZstdDecompressor().decompress(data, limit)
    except zstd.ZstdError as error:
        raise ValueError(error) from None


def unzstd_file(source: Path, target: Path) -> None:
    """Likewise."""
    with zstd.open(source, "rb") as packed, target.open("wb") as file:
        try:
            while block := packed.read1(_BLOCK_BYTES):
                file.write(block)
        except (EOFError, zstd.ZstdError):
            return
