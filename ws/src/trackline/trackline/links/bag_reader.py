"""Core messages back out of a rosbag2 recording, without ROS."""

import os
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from rosbags.interfaces import Connection
from rosbags.rosbag2 import Reader

from trackline.errors import InputError
from trackline.links.bag import typestore
from trackline.links.bag_repair import repair
from trackline.links.channels import CHANNELS
from trackline.links.conversion import from_ros, ros_type
from trackline.topics import Topic

_METADATA = "metadata.yaml"
_STORAGE_SUFFIXES = (".mcap", ".db3")
_MARK_BYTES = 8


class Recorded(NamedTuple):
    topic: Topic
    time_s: float  # when it was recorded; the message has its own stamp
    message: Any


def read_bag(
    path: Path, topics: Collection[Topic], warn: Callable[[str], None], namespace: str | None = None
) -> Iterator[Recorded]:
    """One boat's messages on `topics`, in the order recorded. Nothing else in the bag is decoded.

    `path` is a run folder, a bag's folder or one storage file. A bag of several boats needs a namespace.
    One that was never closed is read as far as it goes, with a warning.
    """
    with _blamed(path), _whole(_located(path), warn) as whole, Reader(whole) as reader:
        wanted = _connections(reader.connections, topics, namespace)
        by_name = {connection.topic: topic for topic, connection in wanted}
        store = typestore()
        # Given no connections, the reader would give them all.
        for connection, nanoseconds, data in reader.messages([c for _, c in wanted]) if wanted else ():
            topic = by_name[connection.topic]
            message: Any = from_ros(CHANNELS[topic].kind, store.deserialize_cdr(data, connection.msgtype))
            yield Recorded(topic, nanoseconds / 1e9, message)


@contextmanager
def _blamed(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # each storage format and decompressor has errors of its own
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{path}: the bag is damaged ({cause})") from None


@contextmanager
def _whole(path: Path, warn: Callable[[str], None]) -> Iterator[Path]:
    """The bag, or a repaired copy of it."""
    if path.suffix.lower() != ".mcap" or path.is_dir() or _is_closed(path):
        yield path
        return
    with TemporaryDirectory() as name:
        copy = Path(name) / "bag"
        copy.mkdir()
        shutil.copyfile(path, copy / "bag.mcap")
        try:
            repair(copy)
        except InputError:
            raise InputError("the bag was never closed, and nothing in it can be read") from None
        warn(f"{path} was never closed, so the end of the recording is missing")
        yield copy


def _is_closed(path: Path) -> bool:
    """An MCAP file ends with the mark that it begins with."""
    with path.open("rb") as file:
        mark = file.read(_MARK_BYTES)
        file.seek(-len(mark), os.SEEK_END)
        return file.read() == mark


def _located(path: Path) -> Path:
    if not path.exists():
        raise InputError("it does not exist")
    if path.is_file() and path.suffix.lower() in _STORAGE_SUFFIXES:
        return path
    folders = [path.parent] if path.name == _METADATA else [path, path / "bag"]
    for folder in filter(Path.is_dir, folders):
        if (folder / _METADATA).is_file():
            return folder
        files = [file for file in folder.iterdir() if file.suffix.lower() in _STORAGE_SUFFIXES]
        if len(files) == 1:
            return files[0]
    raise InputError("expected a run folder, a rosbag2 folder, or a .mcap or .db3 file")


def _connections(
    connections: Collection[Connection], topics: Collection[Topic], namespace: str | None
) -> list[tuple[Topic, Connection]]:
    boats: dict[str, list[tuple[Topic, Connection]]] = {}
    for connection in connections:
        name = "/" + connection.topic.lstrip("/")
        for topic in topics:
            if name.endswith(f"/{topic}") and connection.msgtype == ros_type(CHANNELS[topic].kind):
                boats.setdefault(name.removesuffix(f"/{topic}") or "/", []).append((topic, connection))
    if namespace is not None:
        chosen = "/" + namespace.strip("/")
        if chosen not in boats:
            raise InputError(
                f"nothing was recorded under {chosen}; it has {', '.join(sorted(boats)) or 'no boat'}"
            )
        return boats[chosen]
    # Another driver's topic, such as gazebo/fix, can look like a boat with little to say.
    most = max((len({topic for topic, _ in found}) for found in boats.values()), default=0)
    fullest = sorted(name for name, found in boats.items() if len({topic for topic, _ in found}) == most)
    if len(fullest) > 1:
        raise InputError(f"it holds several boats; give one namespace of {', '.join(fullest)}")
    return boats[fullest[0]] if fullest else []
