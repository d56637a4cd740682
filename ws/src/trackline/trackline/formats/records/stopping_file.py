"""Stopping policy files. docs/lattice.md describes them for users."""

import base64
import binascii
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from trackline.compiled import Floats
from trackline.formats.bundled import POLICIES
from trackline.formats.records.record_file import read_record
from trackline.formats.syntax.text import Place
from trackline.planning.lattice.stopping import BINS, LAYERS, TABLE_FEATURES, Network, StoppingTable, Trained
from trackline.strict import Strict

FORMAT, VERSION = "trackline stopping policy", 1
SUFFIX = ".stopping.json"
_BUNDLED = POLICIES / f"lutra{SUFFIX}"
_MAX_BYTES = 1_000_000
_CELLS = BINS**TABLE_FEATURES
_DIGITS = 6


class _Trained(Strict):
    expansions_per_s: Annotated[float, Field(gt=0)]
    edges: list[float]
    goes_on: str  # a bit for each cell, in base 64
    weights: list[list[float]]
    biases: list[list[float]]


class _Record(Strict):
    format: str = FORMAT
    version: int = VERSION
    training: dict[str, object]  # for the reader only
    policies: Annotated[list[_Trained], Field(min_length=1)]


def stopping_for(vessel_file: Path | None = None) -> tuple[Trained, ...]:
    """Those beside the vessel's file, or else the bundled ones. Any vessel is safe with any policy."""
    own = None if vessel_file is None else vessel_file.with_suffix(SUFFIX)
    return read_stopping(own) if own is not None and own.exists() else _bundled()


@cache
def _bundled() -> tuple[Trained, ...]:
    return read_stopping(_BUNDLED)


def read_stopping(path: Path) -> tuple[Trained, ...]:
    record = read_record(path, _Record, _MAX_BYTES)
    try:
        return tuple(map(_read, record.policies))
    except (binascii.Error, ValueError):
        raise Place(path).error("a table or a network is damaged, or of the wrong size") from None


def stopping_text(trained: Sequence[Trained], training: dict[str, object]) -> str:
    return _Record(training=training, policies=list(map(_written, trained))).model_dump_json() + "\n"


def _read(one: _Trained) -> Trained:
    bits = np.frombuffer(base64.b64decode(one.goes_on, validate=True), np.uint8).reshape(-(-_CELLS // 8))
    table = StoppingTable(np.reshape(one.edges, (TABLE_FEATURES, BINS - 1)), np.unpackbits(bits)[:_CELLS] > 0)
    weights = (np.reshape(flat, shape) for flat, shape in zip(one.weights, pairwise(LAYERS), strict=True))
    biases = (np.reshape(flat, size) for flat, size in zip(one.biases, LAYERS[1:], strict=True))
    return Trained(one.expansions_per_s, table, Network(tuple(weights), tuple(biases)))


def _written(one: Trained) -> _Trained:
    return _Trained(
        expansions_per_s=one.expansions_per_s,
        edges=_flat(one.table.edges),
        goes_on=base64.b64encode(np.packbits(one.table.goes_on).tobytes()).decode("ascii"),
        weights=list(map(_flat, one.network.weights)),
        biases=list(map(_flat, one.network.biases)),
    )


def _flat(values: Floats) -> list[float]:
    return [round(value, _DIGITS) for value in values.ravel().tolist()]
