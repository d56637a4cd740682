"""Users' files, read once for all the nodes. A node then loads no reader, and all of them share one chart.

Whoever starts the nodes writes a briefing, and names its folder in their environment. A node that finds
nothing there has a child process write one.
"""

import hashlib
import json
import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np

from trackline.errors import InputError
from trackline.formats.drafting.extras import MEANINGS
from trackline.launching.nodes import RECORDER, NodeSpec
from trackline.links.driver.options import read_options
from trackline.records import Record

VARIABLE = "TRACKLINE_BRIEFING"
_SHARED_BYTES = 100_000  # a larger array has a file of its own, which every node maps

Question = Sequence[Any]  # as JSON
_Options = TypeVar("_Options", bound=Record)


def site_question(parameters: Mapping[str, object]) -> Question:
    """What a node with these parameters asks."""
    extras = {name: str(value) for name, value in parameters.items() if name in MEANINGS and value}
    return "site", parameters["world"], extras | {name: v for name, v in parameters.items() if "." in name}


def recording_question(parameters: Mapping[str, object], boat: str) -> Question:
    """`boat` matters only in a team."""
    return "recording", *site_question(parameters)[1:], boat, parameters.get("seed", -1)


def recall(question: Question) -> Any:
    """Raises the InputError that the reader did."""
    if (answer := _briefed(question)) is not None:
        return answer
    with tempfile.TemporaryDirectory(prefix="trackline-") as folder:
        subprocess.run(
            [sys.executable, "-m", __name__, folder], input=json.dumps(question).encode(), check=True
        )
        return _read(_file(Path(folder), question))


def recall_options(kind: type[_Options], parameters: Mapping[str, object]) -> _Options:
    briefed = _briefed(_options_question(kind, parameters))
    return briefed or read_options(kind, {name: v for name, v in parameters.items() if "." not in name})


@contextmanager
def briefing(nodes: Sequence[NodeSpec], namespace: str = "/") -> Iterator[Mapping[str, str]]:
    """Gives what to add to the nodes' environment. One that is started again gets the same answers."""
    with tempfile.TemporaryDirectory(prefix="trackline-") as name:
        folder = Path(name)
        for node in nodes:
            given, boat = node.parameters, node.namespace(namespace).rpartition("/")[2]
            question = recording_question(given, boat) if node.name == RECORDER else site_question(given)
            if not (path := _file(folder, question)).exists():
                answer = _answer(question)
                if question[0] == "site" and answer.chart is not None:
                    _ = answer.chart.field  # so that it too is made once, and shared
                _write(path, answer)
            if node.options is not None:
                _write(_file(folder, _options_question(type(node.options), given)), node.options)
        yield {VARIABLE: name}


def _options_question(kind: type[Record], parameters: Mapping[str, object]) -> Question:
    return kind.__name__, {field.name: parameters.get(field.name) for field in fields(kind)}


def _briefed(question: Question) -> Any:
    folder = os.environ.get(VARIABLE)
    return _read(path) if folder and (path := _file(Path(folder), question)).exists() else None


def _answer(question: Question) -> Any:
    """A site; or for a recorder, its boat's scenario and the setup that heads its bags."""
    from trackline.formats.scenario_file import load_draft
    from trackline.links.bags.setup import NODES, Setup, setup_text
    from trackline.team import scenario_of

    kind, world, overrides, *rest = question
    draft = load_draft(world, overrides)
    if kind == "site":
        return draft.site(overrides)
    (boat, seed), whole = rest, draft.recorded(overrides)
    scenario = scenario_of(whole, boat) if whole.team else whole
    return scenario, setup_text(Setup(scenario, NODES, None if seed < 0 else seed))


def _file(folder: Path, question: Question) -> Path:
    return folder / hashlib.sha256(json.dumps(question, sort_keys=True).encode()).hexdigest()


class _Writer(pickle.Pickler):
    def __init__(self, file: IO[bytes], path: Path) -> None:
        super().__init__(file)
        self._path = path

    def persistent_id(self, value: object) -> str | None:
        if not (isinstance(value, np.ndarray) and value.nbytes >= _SHARED_BYTES):
            return None
        if not (path := self._path.with_suffix(f".{id(value)}.npy")).exists():
            np.save(path, value)
        return str(path)


class _Reader(pickle.Unpickler):
    def persistent_load(self, path: str) -> object:
        return np.asarray(np.load(path, mmap_mode="c"))  # kernels take only writable arrays


def _write(path: Path, answer: object) -> None:
    with path.open("wb") as file:
        _Writer(file, path).dump(answer)


def _read(path: Path) -> Any:
    with path.open("rb") as file:
        answer = _Reader(file).load()
    if isinstance(answer, InputError):
        raise answer
    return answer


def _main(folder: Path, question: Question) -> None:
    try:
        answer = _answer(question)
    except InputError as error:
        answer = InputError(str(error))
    _write(_file(folder, question), answer)


if __name__ == "__main__":
    _main(Path(sys.argv[1]), json.load(sys.stdin))
