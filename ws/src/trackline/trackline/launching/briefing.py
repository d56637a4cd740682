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
from importlib import import_module
from pathlib import Path
from typing import IO, Any

import numpy as np

from trackline.errors import InputError
from trackline.formats.drafting.extras import MEANINGS
from trackline.launching.nodes import RECORDER, NodeSpec

VARIABLE = "TRACKLINE_BRIEFING"
# What may be asked for. Each is a function, named so that asking does not import it.
SITE = "trackline.formats.scenario_file:load_site"
RECORDED = "trackline.formats.scenario_file:load_recorded"
_SHARED_BYTES = 100_000  # a larger array has a file of its own, which every node maps

Question = Sequence[Any]  # one of those names, and then its arguments as JSON


def question_for(reader: str, parameters: Mapping[str, object]) -> Question:
    """What a node with these parameters asks of one of those."""
    overrides = {name: str(value) for name, value in parameters.items() if name in MEANINGS and value}
    return reader, parameters["world"], overrides | {name: v for name, v in parameters.items() if "." in name}


def recall(question: Question) -> Any:
    """Raises the InputError that the reader did."""
    if (folder := os.environ.get(VARIABLE)) and _file(Path(folder), question).exists():
        return _read(_file(Path(folder), question))
    with tempfile.TemporaryDirectory(prefix="trackline-") as folder:
        subprocess.run(
            [sys.executable, "-m", __name__, folder], input=json.dumps(question).encode(), check=True
        )
        return _read(_file(Path(folder), question))


@contextmanager
def briefing(nodes: Sequence[NodeSpec]) -> Iterator[Mapping[str, str]]:
    """Gives what to add to the nodes' environment. One that is started again gets the same answers."""
    with tempfile.TemporaryDirectory(prefix="trackline-") as folder:
        for node in nodes:
            question = question_for(RECORDED if node.name == RECORDER else SITE, node.parameters)
            if not (path := _file(Path(folder), question)).exists():
                answer = _answer(question)
                if question[0] == SITE and answer.chart is not None:
                    _ = answer.chart.field  # so that it too is made once, and shared
                _write(path, answer)
        yield {VARIABLE: folder}


def _answer(question: Question) -> Any:
    module, name = question[0].split(":")
    return getattr(import_module(module), name)(*question[1:])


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
