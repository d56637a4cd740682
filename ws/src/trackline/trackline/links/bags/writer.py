"""Ordinary rosbag2 recordings (MCAP, with message definitions), written without ROS."""

import errno
import json
import math
import os
import time
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any, Self

from mcap.writer import Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from trackline.links.bags.storage import Stream
from trackline.links.ros.conversion import OURS, ros_type, to_ros
from trackline.messages import PlanResult, Text, Truth
from trackline.ros_forms import nanoseconds
from trackline.wiring import Topic

SETUP, SETUP_TYPE = "recording/setup", "std_msgs/msg/String"  # only in bags; no node publishes it

METADATA = "metadata.yaml"
_ROSBAG2_VERSION = 8  # Jazzy and everything later read it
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
        self._folder, self._path = folder, folder / f"{folder.name}.mcap"
        self._namespace = namespace.rstrip("/")
        self._streams: dict[Topic[Any], Stream] = {}
        self._channels: dict[Stream, int] = {}
        self._listings: dict[int, dict[str, Any]] = {}  # for metadata.yaml, by channel
        self._first_ns, self._last_ns = 2**63 - 1, 0
        self._now_s = 0.0
        self._chunk_s: float | None = None  # of the first message in the chunk that is open
        self._sync_due = math.inf  # by the monotonic clock

    def __enter__(self) -> Self:
        self._folder.mkdir(parents=True)
        self._file = self._path.open("xb")
        self._writer = Writer(self._file)
        self._writer.start(profile="ros2")
        sync(self._folder)
        sync(self._folder.parent)
        return self

    def __exit__(self, *_: object) -> None:
        with self._file:
            self._writer.finish()  # type: ignore[no-untyped-call]
        (metadata := self._folder / METADATA).write_text(self._metadata(), encoding="utf-8")
        for path in (self._path, metadata, self._folder):
            sync(path)

    def describe(self, setup: str, time_s: float = 0.0) -> None:
        """Call first, with what `setup_text` gives, so that even the start of the bag stands alone."""
        data = typestore().serialize_cdr(to_ros(make, Text(setup)), SETUP_TYPE)
        self.record_raw(Topic(SETUP, Text, depth=1, latched=True), data, time_s)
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
        if topic not in self._streams:
            name = ros_type(topic.kind)
            definition = typestore().generate_msgdef(name, ros_version=2)[0]
            self._streams[topic] = Stream(f"{self._namespace}/{topic}", name, definition, _offered(topic))
        # A simulation's clock runs fast, and a file that is cut anywhere should lose no more by that clock.
        if self._chunk_s is not None and abs(time_s - self._chunk_s) >= _UNSAVED_S:
            self._end_chunk()
        if self._chunk_s is None:
            self._chunk_s, self._sync_due = time_s, min(self._sync_due, time.monotonic() + _UNSAVED_S)
        self.write(self._streams[topic], nanoseconds(time_s), data, typestore())
        self.flush_if_due()

    def write(self, stream: Stream, time_ns: int, data: bytes | memoryview, types: Typestore) -> None:
        """`types` holds the stream's definition."""
        channel = self._channels.get(stream) or self._connect(stream, types)
        self._writer.add_message(channel, time_ns, bytes(data), time_ns)
        self._listings[channel]["message_count"] += 1
        self._first_ns, self._last_ns = min(self._first_ns, time_ns), max(self._last_ns, time_ns)

    def flush_if_due(self) -> None:
        """`record` sees to this. Call it too, every quarter of a second, where messages may stop coming."""
        if time.monotonic() >= self._sync_due:
            self.flush()

    def flush(self) -> None:
        """Put everything so far on the disk, so that it outlives a power cut."""
        self._end_chunk()
        sync(self._path)
        self._sync_due = math.inf

    def _end_chunk(self) -> None:
        self._writer.flush()  # type: ignore[no-untyped-call]
        self._chunk_s = None

    def _connect(self, stream: Stream, types: Typestore) -> int:
        schema = self._writer.register_schema(stream.type_name, "ros2msg", stream.definition.encode())
        offered = {"offered_qos_profiles": stream.qos}
        self._channels[stream] = channel = self._writer.register_channel(stream.topic, "cdr", schema, offered)
        topic = {"name": stream.topic, "type": stream.type_name, "serialization_format": "cdr", **offered}
        topic["type_description_hash"] = types.hash_rihs01(stream.type_name)
        self._listings[channel] = {"topic_metadata": topic, "message_count": 0}
        return channel

    def _metadata(self) -> str:
        import yaml

        first_ns = min(self._first_ns, self._last_ns)
        extent = {
            "starting_time": {"nanoseconds_since_epoch": first_ns},
            "duration": {"nanoseconds": self._last_ns - first_ns},
            "message_count": sum(listing["message_count"] for listing in self._listings.values()),
        }
        information = {
            "version": _ROSBAG2_VERSION,
            "storage_identifier": "mcap",
            "relative_file_paths": [self._path.name],
            **extent,
            "topics_with_message_count": list(self._listings.values()),
            "compression_format": "",  # the chunks are compressed, and not the file
            "compression_mode": "",
            "files": [{"path": self._path.name, **deepcopy(extent)}],
            "custom_data": None,
            "ros_distro": "jazzy",
        }
        return yaml.safe_dump({"rosbag2_bagfile_information": information}, sort_keys=False)


def _offered(topic: Topic[Any]) -> str:
    """As YAML, with the numbers of rmw's policies, so that playing the bag latches what the nodes latch."""
    unset = {"sec": 0, "nsec": 0}
    profile = {"history": 1, "depth": topic.depth, "reliability": 1, "durability": 1 if topic.latched else 2}
    lifetimes = dict.fromkeys(("deadline", "lifespan", "liveliness_lease_duration"), unset)
    return json.dumps([{**profile, **lifetimes, "liveliness": 1, "avoid_ros_namespace_conventions": False}])
