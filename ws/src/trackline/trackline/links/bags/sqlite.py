"""A rosbag2 SQLite file. One that SQLite cannot read to the end is read a page at a time."""

import shutil
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, BinaryIO

from trackline.links.bags.storage import Raw, Stream

_TABLE_LEAF = 13
_INTEGER_BYTES = {1: 1, 2: 2, 3: 3, 4: 4, 5: 6, 6: 8, 8: 0, 9: 0}  # by serial type; the last two are 0 and 1
_BLOB = 12  # and every even serial type above it


class SqliteFile:
    def __init__(self, path: Path, scratch: Path) -> None:
        """Nothing is written beside `path`. A log that its recorder left is merged into a copy."""
        log = path.with_name(path.name + "-wal")
        self._path, self.is_whole = path, True
        if log.is_file() and log.stat().st_size:
            self._path, self.is_whole = Path(shutil.copyfile(path, scratch / path.name)), False
            shutil.copyfile(log, scratch / log.name)
            with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(self._path)) as database:
                database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        self.streams = self._streams()
        try:
            counts = self._query("SELECT topic_id, count(*) FROM messages NOT INDEXED GROUP BY topic_id")
            self.counts: Counter[int] = Counter(dict(counts))
            self._is_torn = False
        except sqlite3.DatabaseError:
            self._is_torn, self.is_whole = True, False
            self.counts = Counter(number for number, _, _ in self.messages(self.streams))

    def messages(self, wanted: Collection[int]) -> Iterator[Raw]:
        if not wanted:
            return
        if self._is_torn:
            with self._path.open("rb") as file:
                yield from (row for row in _Pages(file).messages() if row[0] in wanted)
            return
        numbers = ", ".join("?" * len(wanted))
        query = f"SELECT topic_id, timestamp, data FROM messages WHERE topic_id IN ({numbers}) ORDER BY id"
        try:
            yield from self._query(query, tuple(wanted))
        except sqlite3.DatabaseError:
            self.is_whole = False

    def _streams(self) -> dict[int, Stream]:
        definitions, streams = {}, {}
        with suppress(sqlite3.DatabaseError):  # bags have had them since ROS 2 Iron
            query = (
                "SELECT topic_type, encoded_message_definition FROM message_definitions WHERE encoding = ?"
            )
            definitions = dict(self._query(query, ("ros2msg",)))
        with suppress(sqlite3.DatabaseError):
            for number, topic, name in self._query("SELECT id, name, type FROM topics"):
                streams[number] = Stream(str(topic), str(name), definitions.get(name, ""))
        return streams

    def _query(self, text: str, values: tuple[object, ...] = ()) -> Iterator[Any]:
        with closing(sqlite3.connect(f"{self._path.resolve().as_uri()}?immutable=1", uri=True)) as database:
            # Without this, a file that is shorter than its header says is refused outright.
            database.execute("PRAGMA writable_schema = ON")
            yield from database.execute(text, values)


class _Pages:
    """SQLite puts a table's upper pages wherever the file then ended, so a cut can hide all before it too."""

    def __init__(self, file: BinaryIO) -> None:
        header = file.read(100)
        size = int.from_bytes(header[16:18], "big")
        self._file, self._size = file, 65536 if size == 1 else size
        self._usable = self._size - header[20]

    def messages(self) -> Iterator[Raw]:
        """In the order of the file, which is that of recording for a table that has only grown."""
        number = 2
        while len(page := self._page(number)) == self._size:
            number += 1
            for cell in range(int.from_bytes(page[3:5], "big") if page[0] == _TABLE_LEAF else 0):
                try:
                    row = _message(self._payload(page, int.from_bytes(page[8 + 2 * cell :][:2], "big")))
                except IndexError:  # not a leaf after all, or the rest of the row is lost
                    break
                if row is not None:
                    yield row

    def _page(self, number: int) -> bytes:
        self._file.seek((number - 1) * self._size)
        return self._file.read(self._size)

    def _payload(self, page: bytes, at: int) -> bytes:
        length, at = _varint(page, at)
        _, at = _varint(page, at)  # the row's id
        if length <= self._usable - 35:
            return page[at : at + length]
        least, per_page = (self._usable - 12) * 32 // 255 - 23, self._usable - 4
        here = least + (length - least) % per_page
        here = here if here <= self._usable - 35 else least
        parts, link = [page[at : at + here]], page[at + here : at + here + 4]
        seen: set[int] = set()
        while here + per_page * len(seen) < length:
            number = int.from_bytes(link, "big")
            if not number or number in seen or len(overflow := self._page(number)) < self._size:
                raise IndexError(number)
            seen.add(number)
            link = overflow[:4]
            parts.append(overflow[4 : self._usable])
        return b"".join(parts)[:length]


def _message(row: bytes) -> Raw | None:
    """None for a row of any table but `messages`, which has its id, two integers and a blob."""
    (start, at), kinds = _varint(row, 0), []
    while at < start:
        kind, at = _varint(row, at)
        kinds.append(kind)
    if len(kinds) != 4 or kinds[0] or not set(kinds[1:3]) <= _INTEGER_BYTES.keys():
        return None
    numbers = []
    for kind in kinds[1:3]:
        end = at + _INTEGER_BYTES[kind]
        numbers.append(int.from_bytes(row[at:end], "big", signed=True) + (kind == 9))
        at = end
    return (numbers[0], numbers[1], row[at:]) if kinds[3] == _BLOB + 2 * (len(row) - at) else None


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where the next field begins."""
    value = 0
    for end in range(at, at + 8):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    return value << 8 | data[at + 8], at + 9
