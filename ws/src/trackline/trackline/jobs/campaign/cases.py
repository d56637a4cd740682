"""The worlds that a campaign's folders, files and suites come to."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from trackline.errors import InputError
from trackline.formats import bundled
from trackline.formats.brown.suite import Entry, read_suite
from trackline.formats.drafting.extras import Extras
from trackline.formats.missions.reader import MISSION_SUFFIXES, OWN_SUFFIXES
from trackline.formats.scenario_file import WORLD_SUFFIXES, read_draft
from trackline.scenario import Scenario


@dataclass(frozen=True)
class Case:
    label: str  # unlike any other case's, and fit to name a folder
    entry: Entry
    repeats: int  # how often it is listed with the same settings

    def load(self, overrides: Mapping[str, object]) -> Scenario:
        return read_draft(self.entry.path, self.entry.config, Extras.among(overrides)).scenario(overrides)


def find_cases(paths: Iterable[str | Path]) -> list[Case]:
    entries: dict[object, Entry] = {}
    repeats: Counter[object] = Counter()
    for entry in (entry for path in paths for entry in _entries(path)):
        settings = frozenset((change.name, change.value) for change in entry.config.changes)
        identity = entry.path.absolute(), settings, entry.config.current
        entries.setdefault(identity, entry)
        repeats[identity] += 1
    taken: set[str] = set()
    return [Case(_label(entry.path, taken), entry, repeats[key]) for key, entry in entries.items()]


def _entries(given: str | Path) -> Iterator[Entry]:
    path = Path(given) if Path(given).is_dir() else bundled.find("world", given)
    if path.is_dir():
        yield from map(Entry, _worlds_in(path))
    elif path.suffix.lower() == ".suite":
        yield from read_suite(path)
    else:
        yield Entry(path)


def _worlds_in(folder: Path) -> list[Path]:
    """Suites are left out: they list the same tests again. Tables and GeoJSON beside worlds are data."""
    try:
        files = sorted(file for file in folder.iterdir() if not file.name.startswith("."))
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}") from None
    has_worlds = any(file.suffix.lower() in WORLD_SUFFIXES for file in files)
    suffixes = WORLD_SUFFIXES + (OWN_SUFFIXES if has_worlds else MISSION_SUFFIXES)
    if not (worlds := [file for file in files if file.suffix.lower() in suffixes]):
        raise InputError(f"{folder} holds no worlds or mission files ({', '.join(suffixes)})")
    return worlds


def _label(path: Path, taken: set[str]) -> str:
    stem = re.sub(r"[^\w-]", "_", path.stem)[:50]
    labels = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    label = next(label for label in labels if label.lower() not in taken)
    taken.add(label.lower())
    return label
