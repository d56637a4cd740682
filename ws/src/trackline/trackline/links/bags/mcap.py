"""An MCAP file, read from its start for as far as it goes. The `mcap` library parses its records."""

import struct
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import IO

from lz4.frame import LZ4FrameDecompressor
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.reader import SeekingReader
from mcap.records import Channel, Chunk, McapRecord, Message, Schema
from mcap.stream_reader import StreamReader

from trackline.links.bags.storage import MAX_RECORD_BYTES, Raw, Stream, unzstd

_DAMAGE = (
    McapError,
    struct.error,
    ValueError,
    OverflowError,
    MemoryError,
    OSError,
    RuntimeError,
)  # the last is lz4's


class McapFile:
    def __init__(self, path: Path) -> None:
        self.streams: dict[int, Stream] = {}
        self.counts: Counter[int] = Counter()
        self.is_whole, self._path = True, path
        self._schemas: dict[int, Schema] = {}
        with path.open("rb") as file, suppress(*_DAMAGE):
            if (
                summary := SeekingReader(file, record_size_limit=MAX_RECORD_BYTES).get_summary()
            ) and summary.statistics:
                for record in (*summary.schemas.values(), *summary.channels.values()):
                    self._note(record)
                self.counts.update(summary.statistics.channel_message_counts)
        if not self.counts or not self.counts.keys() <= self.streams.keys():
            self.counts = Counter(number for number, _, _ in self.messages(self.streams))

    def messages(self, wanted: Collection[int]) -> Iterator[Raw]:
        with self._path.open("rb") as file:
            for outer in self._outer_records(file):
                for record in self._unpacked(outer) if isinstance(outer, Chunk) else (outer,):
                    if not isinstance(record, Message):
                        self._note(record)
                    elif record.channel_id in wanted:
                        yield record.channel_id, record.log_time, record.data

    def _outer_records(self, file: IO[bytes]) -> Iterator[McapRecord]:
        """The library drops a chunk that is cut short, which may hold minutes of another recorder's bag."""
        whole_to = 0
        try:
            for record in StreamReader(file, emit_chunks=True, record_size_limit=MAX_RECORD_BYTES).records:
                whole_to = file.tell()
                yield record
        except _DAMAGE:
            self.is_whole, rest = False, ReadDataStream(file)
            file.seek(whole_to)
            with suppress(*_DAMAGE):
                if rest.read1() == Opcode.CHUNK and rest.read8() <= MAX_RECORD_BYTES:
                    yield Chunk.read(rest)

    def _unpacked(self, chunk: Chunk) -> Iterator[McapRecord]:
        """A chunk that is cut short gives what it can; one that is spoilt gives nothing."""
        whole_to = 0
        with suppress(*_DAMAGE):
            data = _decompressed(
                chunk.compression, chunk.data, min(chunk.uncompressed_size, MAX_RECORD_BYTES)
            )
            if len(data) < chunk.uncompressed_size or chunk.uncompressed_crc in (0, zlib.crc32(data)):
                for record in StreamReader(records := BytesIO(data), skip_magic=True).records:
                    whole_to = records.tell()
                    yield record
        self.is_whole &= whole_to == chunk.uncompressed_size

    def _note(self, record: McapRecord) -> None:
        if isinstance(record, Schema):
            self._schemas[record.id] = record
        elif isinstance(record, Channel) and (schema := self._schemas.get(record.schema_id)):
            is_ros = record.message_encoding == "cdr"
            self.streams[record.id] = Stream(
                record.topic,
                schema.name if is_ros else record.message_encoding,
                schema.data.decode(errors="replace") if is_ros and schema.encoding == "ros2msg" else "",
                record.metadata.get("offered_qos_profiles", ""),
            )


def _decompressed(compression: str, data: bytes, limit: int) -> bytes:
    match compression:
        case "":
            return data
        case "zstd":
            return unzstd(data, limit)
        case "lz4":
            return bytes(LZ4FrameDecompressor().decompress(data, limit))
    raise ValueError(f"unknown compression {compression}")
