"""Messages back out of a rosbag2 recording, without ROS."""

import re
import struct
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeVar

import yaml
from rosbags.serde import SerdeError

from trackline import topics
from trackline.errors import InputError
from trackline.links.bags.definitions import own_types
from trackline.links.bags.layout import Decoder
from trackline.links.bags.mcap import McapFile
from trackline.links.bags.setup import Setup, read_setup
from trackline.links.bags.sqlite import SqliteFile
from trackline.links.bags.storage import ZSTD_MARK, Storage, Stream, unzstd, unzstd_file
from trackline.links.bags.writer import SETUP, SETUP_TYPE
from trackline.links.ros.conversion import from_ros, ros_type
from trackline.wiring import Topic

_Key = TypeVar("_Key")
_METADATA = "metadata.yaml"
_STORAGE = re.compile(r".*\.(mcap|db3)(\.zstd)?", re.IGNORECASE)
_PART = re.compile(r"(_\d+)?\.\w+(\.zstd)?$")  # what differs between the files of one bag
_MALFORMED = (SerdeError, ValueError, TypeError, ArithmeticError, IndexError, AssertionError, struct.error)

Boat = dict[str, Stream]  # by the topic's name within the boat's namespace


class Recorded(NamedTuple):
    topic: Topic[Any]
    time_s: float  # when it was recorded; the message has its own stamp
    message: Any


def read_bag(
    path: Path, topics: Collection[Topic[Any]], warn: Callable[[str], None], namespace: str | None = None
) -> Iterator[Recorded]:
    """One boat's messages on `topics`. A bag of several boats needs a namespace."""
    with open_bag(path, namespace) as bag:
        yield from bag.records(bag.boat(namespace), topics)
        for warning in bag.warnings():
            warn(f"{path}: {warning}")


@contextmanager
def open_bag(path: Path, namespace: str | None = None) -> Iterator["Bag"]:
    """`path` is a run folder, a bag's folder or one storage file. None of them is changed."""
    with TemporaryDirectory() as scratch:
        try:
            bag = Bag(_of_one_boat(path, namespace), Path(scratch))
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}") from None
        yield bag


class Bag:
    """Gives messages in the order recorded, as far as they go. Only those asked for are decoded."""

    def __init__(self, path: Path, scratch: Path) -> None:
        self.path = path
        self.files, self._lost = self._located()
        self._storages = [_opened(file, scratch) for file in self.files]
        self._unreadable: Counter[str] = Counter()
        self.counts: Counter[Stream] = Counter()
        for storage in self._storages:
            for number, stream in storage.streams.items():
                self.counts += Counter({stream: storage.counts[number]})
        if not self.counts:
            raise self.error(
                "it holds no messages"
                if self.is_whole
                else "the bag is damaged, and nothing in it can be read"
            )

    @property
    def is_whole(self) -> bool:
        return not self._lost and all(storage.is_whole for storage in self._storages)

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.path}: {cause}")

    def warnings(self) -> list[str]:
        """What is missing. Ask after reading, which can find more."""
        found = [f"the bag's file {name} is missing" for name in self._lost]
        found += [
            f"{file.name} was never closed or is damaged, so part or the end of the recording is missing"
            for file, storage in zip(self.files, self._storages, strict=True)
            if not storage.is_whole
        ]
        return found + [f"{n} messages on {topic} could not be read" for topic, n in self._unreadable.items()]

    def boats(self) -> dict[str, Boat]:
        """By namespace."""
        types = {SETUP: SETUP_TYPE} | {topic: ros_type(topic.kind) for topic in topics.RECORDED}
        boats: dict[str, Boat] = {}
        for stream in self.counts:
            name = "/" + stream.topic.lstrip("/")
            for topic, type_name in types.items():
                if name.endswith(f"/{topic}") and stream.type_name == type_name:
                    boats.setdefault(name.removesuffix(f"/{topic}") or "/", {})[topic] = stream
        return boats

    def boat(self, namespace: str | None) -> Boat:
        boats = self.boats()
        if namespace is not None:
            if (chosen := "/" + namespace.strip("/")) not in boats:
                names = ", ".join(sorted(boats)) or "no boat"
                raise self.error(f"nothing was recorded under {chosen}; it has {names}")
            return boats[chosen]
        # Another driver's topic, such as gazebo/fix, can look like a boat with little to say.
        ranks = {name: (SETUP in boat, 0 if SETUP in boat else len(boat)) for name, boat in boats.items()}
        fullest = sorted(name for name in boats if ranks[name] == max(ranks.values()))
        if len(fullest) > 1:
            raise self.error(f"it holds several boats; give one namespace of {', '.join(fullest)}")
        return boats[fullest[0]] if fullest else {}

    def own_boat(self, namespace: str | None) -> Boat:
        """Empty unless Trackline's recorder made the bag."""
        return self.boat(namespace) if any(SETUP in boat for boat in self.boats().values()) else {}

    def setup(self, boat: Boat) -> Setup | None:
        for _, _, text in self.read({SETUP: (boat[SETUP], lambda m: m.data)} if SETUP in boat else {}):
            try:
                return read_setup(text)
            except InputError as error:
                raise self.error(error) from None
        return None

    def records(self, boat: Boat, topics: Collection[Topic[Any]]) -> Iterator[Recorded]:
        readers = {t: (boat[t], partial(from_ros, t.kind)) for t in topics if t in boat}
        return map(Recorded._make, self.read(readers))

    def read(
        self, readers: Mapping[_Key, tuple[Stream, Callable[[Any], Any]]]
    ) -> Iterator[tuple[_Key, float, Any]]:
        """For each message of those streams: their key, when it was recorded, and what their reader makes."""
        for storage in self._storages if readers else ():
            wanted = {
                number: (key, Decoder(own_types(stream), stream.type_name), stream, convert)
                for number, stream in storage.streams.items()
                for key, (asked, convert) in readers.items()
                if (asked.topic, asked.type_name) == (stream.topic, stream.type_name)
            }
            for number, nanoseconds, data in storage.messages(wanted):
                key, decode, stream, convert = wanted[number]
                try:
                    message = convert(decode(unzstd(data) if data[:4] == ZSTD_MARK else data))
                except _MALFORMED:
                    self._unreadable[stream.topic] += 1
                else:
                    yield key, nanoseconds / 1e9, message

    def _located(self) -> tuple[list[Path], list[str]]:
        """The storage files in order, and the names of any that should be there too."""
        path = self.path
        if not path.exists():
            raise self.error("it does not exist")
        if path.is_file() and _STORAGE.fullmatch(path.name):
            return [path], []
        for folder in filter(Path.is_dir, [path.parent] if path.name == _METADATA else [path, path / "bag"]):
            files = [file for file in folder.iterdir() if file.is_file() and _STORAGE.fullmatch(file.name)]
            if len({_PART.sub("", file.name) for file in files}) > 1:
                raise self.error("it holds the files of several bags; give one of them")
            if files:
                names, listed = {file.name for file in files}, set(_listed(folder))
                lost = sorted(listed - names) if listed & names else []  # or else they were all renamed
                return sorted(files, key=lambda file: (len(file.name.removesuffix(".zstd")), file.name)), lost
        raise self.error("expected a run folder, a rosbag2 folder, or a .mcap or .db3 file")


def _of_one_boat(path: Path, namespace: str | None) -> Path:
    """A team's run folder holds one for each boat, named for its namespace."""
    if (
        not path.is_dir()
        or (path / "bag").exists()
        or any(_STORAGE.fullmatch(file.name) for file in path.iterdir())
    ):
        return path
    boats = sorted(bag.parent.name for bag in path.glob("*/bag"))
    if (name := (namespace or "").strip("/")) in boats:
        return path / name
    if boats:
        raise InputError(f"{path} holds the runs of {', '.join(boats[:16])}; give one of their folders")
    return path


def _listed(folder: Path) -> list[str]:
    """The files that the metadata names. Nothing else there is needed, so it may be absent or spoilt."""
    with suppress(OSError, yaml.YAMLError, LookupError, TypeError):
        metadata = yaml.safe_load((folder / _METADATA).read_bytes())["rosbag2_bagfile_information"]
        return [Path(name).name for name in metadata["relative_file_paths"]]
    return []


def _opened(file: Path, scratch: Path) -> Storage:
    if file.suffix.lower() == ".zstd":
        unzstd_file(file, scratch / file.stem)
        file = scratch / file.stem
    return McapFile(file) if file.suffix.lower() == ".mcap" else SqliteFile(file, scratch)
