"""Ordinary rosbag2 recordings (MCAP, with message definitions), written without ROS."""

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

from trackline.links.channels import CHANNELS, Channel
from trackline.links.conversion import OURS, ros_type, to_ros
from trackline.links.standard import nanoseconds
from trackline.messages import PlanResult, Truth
from trackline.topics import Topic

_ROSBAG2_VERSION: Final = 8  # Jazzy and everything later read it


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


class BagWriter:
    """Writes core messages to `folder`, which must not exist. The bag is closed whatever ends the block."""

    def __init__(self, folder: Path, namespace: str = "") -> None:
        self._writer = new_writer(folder)
        self._namespace = namespace.rstrip("/")
        self._connections: dict[Topic, Connection] = {}
        self._now_s = 0.0

    def __enter__(self) -> Self:
        self._writer.open()
        return self

    def __exit__(self, *_: object) -> None:
        self._writer.close()

    def record(self, topic: Topic, message: object, time_s: float | None = None) -> None:
        """File a message under `time_s`, or else under the latest time that any message has told."""
        if time_s is not None:
            self._now_s = time_s
        elif not isinstance(message, PlanResult):  # a plan is stamped with its start, which lies ahead
            stamped: Any = message.state if isinstance(message, Truth) else message
            self._now_s = max(self._now_s, stamped.time_s)
        connection = self._connections.get(topic) or self._connect(topic)
        data = typestore().serialize_cdr(to_ros(make, message), connection.msgtype)
        self._writer.write(connection, nanoseconds(self._now_s), data)

    def flush(self) -> None:
        """Hand everything so far to the operating system, so that it outlives this process."""
        storage = self._writer.storage
        if isinstance(storage, McapWriter) and storage.chunk.msgs:
            storage.close_chunk()
            storage.bio.flush()

    def _connect(self, topic: Topic) -> Connection:
        channel = CHANNELS[topic]
        self._connections[topic] = self._writer.add_connection(
            f"{self._namespace}/{topic}",
            ros_type(channel.kind),
            typestore=typestore(),
            offered_qos_profiles=[_offered(channel)],
        )
        return self._connections[topic]


def _offered(channel: Channel) -> Qos:
    """So that playing the bag latches what the nodes latch."""
    unset = QosTime(0, 0)
    return Qos(
        history=QosHistory.KEEP_LAST,
        depth=channel.depth,
        reliability=QosReliability.RELIABLE,
        durability=QosDurability.TRANSIENT_LOCAL if channel.latched else QosDurability.VOLATILE,
        deadline=unset,
        lifespan=unset,
        liveliness=QosLiveliness.AUTOMATIC,
        liveliness_lease_duration=unset,
        avoid_ros_namespace_conventions=False,
    )
