"""An MCAP file, read from its start for as far as it goes."""

import struct
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO

from lz4.frame import LZ4FrameDecompressor

from trackline.links.bags.storage import MAX_RECORD_BYTES, Raw, Stream, unzstd

_MARK = b"\x89MCAP0\r\n"
_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _STATISTICS, _DATA_END = 2, 3, 4, 5, 6, 11, 15
_HEAD = struct.Struct("<BQ")  # of every record: its kind and length
_FOOTER_RECORD = struct.Struct("<BQQ12x8s")  # then where the summary starts, and the mark
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")  # channel, and time of recording
_CHUNK_HEAD = struct.Struct("<16xQI")  # size and checksum when unpacked
_COUNTS_AT = 42  # in the statistics


class McapFile:
    def __init__(self, path: Path) -> None:
        self.streams: dict[int, Stream] = {}
        self.counts: Counter[int] = Counter()
        self._path, self._size = path, path.stat().st_size
        self._schemas: dict[int, tuple[str, str]] = {}
        summary_at = self._summary_at()
        self.is_whole = summary_at is not None
        if summary_at:
            for _ in self._scan(summary_at, ()):
                pass
        if not self.counts or not self.counts.keys() <= self.streams.keys():
            self.counts = Counter(number for number, _, _ in self._scan(len(_MARK), self.streams))

    def messages(self, wanted: Collection[int]) -> Iterator[Raw]:
        return self._scan(len(_MARK), wanted)

    def _summary_at(self) -> int | None:
        """0 for a file that was closed without one, and None for one that was not closed."""
        with self._path.open("rb") as file:
            if file.read(len(_MARK)) != _MARK:
                self._size = 0
            if self._size < len(_MARK) + _FOOTER_RECORD.size:
                return None
            file.seek(self._size - _FOOTER_RECORD.size)
            kind, _, summary_at, mark = _FOOTER_RECORD.unpack(file.read(_FOOTER_RECORD.size))
        return summary_at if (kind, mark) == (_FOOTER, _MARK) and summary_at < self._size else None

    def _scan(self, start: int, wanted: Collection[int]) -> Iterator[Raw]:
        with self._path.open("rb") as file:
            file.seek(start)
            for records in self._blocks(file):
                try:
                    yield from self._messages_in(records, wanted)
                except (struct.error, UnicodeDecodeError):
                    self.is_whole = False

    def _blocks(self, file: BinaryIO) -> Iterator[bytes]:
        """Runs of records: what each chunk holds, and those of interest that stand outside chunks."""
        while (room := self._size - file.tell() - _HEAD.size) >= 0:
            kind, length = _HEAD.unpack(head := file.read(_HEAD.size))
            if kind in (_DATA_END, _FOOTER):
                return
            if not kind or length > MAX_RECORD_BYTES:  # a power cut can leave zeros, or anything
                break
            if kind == _CHUNK:
                yield self._unpacked(file.read(min(length, room)))
            elif kind in (_SCHEMA, _CHANNEL, _MESSAGE, _STATISTICS):
                yield head + file.read(min(length, room))
            else:
                file.seek(length, 1)
        self.is_whole = False

    def _unpacked(self, chunk: bytes) -> bytes:
        """A chunk that is cut short gives what it can; one that is spoilt gives nothing."""
        try:
            size, checksum = _CHUNK_HEAD.unpack_from(chunk)
            compression, at = _text(chunk, _CHUNK_HEAD.size)
            (length,) = struct.unpack_from("<Q", chunk, at)
            data = chunk[at + 8 : at + 8 + length]
            records = _decompressed(compression, data, min(size, MAX_RECORD_BYTES))
        except (struct.error, ValueError, RuntimeError):  # the last is lz4's
            self.is_whole = False
            return b""
        if len(records) == size and (not checksum or checksum == zlib.crc32(records)):
            return records
        self.is_whole = False
        return records if len(data) < length else b""

    def _messages_in(self, records: bytes, wanted: Collection[int]) -> Iterator[Raw]:
        at, size = 0, len(records)
        head, message_head = _HEAD.unpack_from, _MESSAGE_HEAD.unpack_from  # this loop runs millions of times
        head_size, message_head_size = _HEAD.size, _MESSAGE_HEAD.size
        while at < size:
            kind, length = head(records, at)
            start = at + head_size
            if (at := start + length) > size:
                self.is_whole = False
            elif kind == _MESSAGE:
                number, nanoseconds = message_head(records, start)
                if number in wanted:
                    yield number, nanoseconds, records[start + message_head_size : at]
            else:
                self._note(kind, records[start:at])

    def _note(self, kind: int, record: bytes) -> None:
        if kind == _SCHEMA:
            name, at = _text(record, 2)
            encoding, at = _text(record, at)
            definition = _text(record, at)[0] if encoding == "ros2msg" else ""
            self._schemas[struct.unpack_from("<H", record)[0]] = name, definition
        elif kind == _CHANNEL:
            number, schema = struct.unpack_from("<HH", record)
            topic, at = _text(record, 4)
            encoding, at = _text(record, at)
            if schema in self._schemas:
                name, definition = self._schemas[schema] if encoding == "cdr" else (encoding, "")
                qos = _mapping(record, at).get("offered_qos_profiles", "")
                self.streams[number] = Stream(topic, name, definition, qos)
        elif kind == _STATISTICS:
            self.counts = Counter(dict(struct.iter_unpack("<HQ", _sized(record, _COUNTS_AT)[0])))


def _decompressed(compression: str, data: bytes, limit: int) -> bytes:
    match compression:
        case "":
            return data
        case "zstd":
            return unzstd(data, limit)
        case "lz4":
            return bytes(LZ4FrameDecompressor().decompress(data, limit))
    raise ValueError(f"unknown compression {compression}")


def _sized(record: bytes, at: int) -> tuple[bytes, int]:
    """A field that begins with its length, and where the next begins."""
    end = at + 4 + struct.unpack_from("<I", record, at)[0]
    return record[at + 4 : end], end


def _text(record: bytes, at: int) -> tuple[str, int]:
    data, end = _sized(record, at)
    return data.decode(), end


def _mapping(record: bytes, at: int) -> dict[str, str]:
    pairs, at, found = _sized(record, at)[0], 0, {}
    while at < len(pairs):
        key, at = _text(pairs, at)
        found[key], at = _text(pairs, at)
    return found
