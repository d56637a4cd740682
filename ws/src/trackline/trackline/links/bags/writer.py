"""Ordinary rosbag2 recordings (MCAP, with message definitions), written without ROS."""

import errno
import math
import os
import time
from functools import cache
from pathlib import Path
from typing import Any, Final, Self

from rosbags.interfaces import (
    Connection,
    Qos,
    QosDurability,
    QosHistory,
    QosLiveliness,
    QosReliability,
    QosTime,
)
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin, Writer
from rosbags.rosbag2.storage_mcap import McapWriter
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from trackline.links.ros.conversion import OURS, ros_type, to_ros
from trackline.messages import PlanResult, Truth
from trackline.ros_forms import nanoseconds
from trackline.wiring import Topic

SETUP, SETUP_TYPE = "recording/setup", "std_msgs/msg/String"  # only in bags; no node publishes it

_ROSBAG2_VERSION: Final = 8  # Jazzy and everything later read it
_UNSAVED_S = 1.5  # the most that waits in memory, which leaves the disk some of the 2 s that may be lost


@cache
def typestore() -> Typestore:
    """Jazzy's standard messages and our own."""
    store = get_typestore(Stores.ROS2_JAZZY)
    for path in sorted((Path(__file__).parent / "msg").glob("*.msg")):
        store.register(get_types_from_msg(path.read_text(encoding="utf-8"), OURS + path.stem))
    return store


def make(type_name: str, **fields: Any) -> Any:
    return typestore().types[type_name](**fields)


def new_writer(folder: Path) -> Writer:
    writer = Writer(folder, version=_ROSBAG2_VERSION, storage_plugin=StoragePlugin.MCAP)
    writer.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
    return writer


def sync(path: Path) -> None:
    """Wait until a file, or a folder's list of files, is on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno != errno.EINVAL:  # some network file systems cannot
            raise
    finally:
        os.close(descriptor)


class BagWriter:
    """Writes core messages to `folder`, which must not exist. The bag is closed whatever ends the block."""

    def __init__(self, folder: Path, namespace: str = "") -> None:
        self._writer, self._folder = new_writer(folder), folder
        self._namespace = namespace.rstrip("/")
        self._connections: dict[Topic[Any], Connection] = {}
        self._now_s = self._chunk_s = 0.0
        self._sync_due = math.inf  # by the monotonic clock

    def __enter__(self) -> Self:
        self._writer.open()
        assert isinstance(self._writer.storage, McapWriter)
        self._storage = self._writer.storage
        sync(self._folder)
        sync(self._folder.parent)
        return self

    def __exit__(self, *_: object) -> None:
        self._writer.close()
        for path in (self._storage.path, self._writer.metapath, self._folder):
            sync(path)

    def describe(self, setup: str, time_s: float = 0.0) -> None:
        """Call first, with what `setup_text` gives, so that even the start of the bag stands alone."""
        connection = self._connect(Topic(SETUP, str, depth=1, latched=True), SETUP_TYPE)
        self._now_s = time_s
        self._write(connection, typestore().serialize_cdr(make(SETUP_TYPE, data=setup), SETUP_TYPE))
        self.flush()

    def record(self, topic: Topic[Any], message: object, time_s: float | None = None) -> None:
        """File a message under `time_s`, or else under the latest time that any message has told."""
        if time_s is None:
            stamped = message.state if isinstance(message, Truth) else message
            is_ahead = isinstance(message, PlanResult)  # a plan is stamped with its start
            time_s = max(self._now_s, 0.0 if is_ahead else getattr(stamped, "time_s", 0.0))
        data = typestore().serialize_cdr(to_ros(make, message), ros_type(topic.kind))
        self.record_raw(topic, data, time_s)

    def record_raw(self, topic: Topic[Any], data: bytes | memoryview, time_s: float) -> None:
        """A message as it came off the wire."""
        self._now_s = time_s
        if topic not in self._connections:
            self._connections[topic] = self._connect(topic, ros_type(topic.kind))
        self._write(self._connections[topic], data)
        self.flush_if_due()

    def flush_if_due(self) -> None:
        """`record` sees to this. Call it too, every quarter of a second, where messages may stop coming."""
        if time.monotonic() >= self._sync_due:
            self.flush()

    def flush(self) -> None:
        """Put everything so far on the disk, so that it outlives a power cut."""
        self._end_chunk()
        sync(self._storage.path)
        self._sync_due = math.inf

    def _write(self, connection: Connection, data: bytes | memoryview) -> None:
        # A simulation's clock runs fast, and a file that is cut anywhere should lose no more by that clock.
        if abs(self._now_s - self._chunk_s) >= _UNSAVED_S:
            self._end_chunk()
        if not self._storage.chunk.msgs:
            self._chunk_s = self._now_s
        self._sync_due = min(self._sync_due, time.monotonic() + _UNSAVED_S)
        self._writer.write(connection, nanoseconds(self._now_s), data)

    def _end_chunk(self) -> None:
        if self._storage.chunk.msgs:
            self._storage.close_chunk()
        self._storage.bio.flush()

    def _connect(self, topic: Topic[Any], type_name: str) -> Connection:
        return self._writer.add_connection(
            f"{self._namespace}/{topic}",
            type_name,
            typestore=typestore(),
            offered_qos_profiles=[_offered(topic)],
        )


def _offered(topic: Topic[Any]) -> Qos:
    """So that playing the bag latches what the nodes latch."""
    unset = QosTime(0, 0)
    return Qos(
        history=QosHistory.KEEP_LAST,
        depth=topic.depth,
        reliability=QosReliability.RELIABLE,
        durability=QosDurability.TRANSIENT_LOCAL if topic.latched else QosDurability.VOLATILE,
        deadline=unset,
        lifespan=unset,
        liveliness=QosLiveliness.AUTOMATIC,
        liveliness_lease_duration=unset,
        avoid_ros_namespace_conventions=False,
    )
