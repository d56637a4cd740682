"""What a bag has to carry to be judged and replayed on its own: one message of JSON.

A record is stored under the names of its constructor's arguments, and read back by their annotations. So
a field that is added with a default needs nothing here; but renaming one changes the stored format.
"""

import base64
import inspect
import json
import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, cast, get_args, get_origin

import numpy as np
import shapely

from trackline.errors import InputError
from trackline.links.bags.storage import MAX_RECORD_BYTES
from trackline.scenario import Scenario

VERSION = 1
LOCKSTEP, NODES = "lockstep", "ros"
_TYPE = "@"  # tells apart the records that one field can hold
_SCALARS = (bool, int, float, str)


@dataclass(frozen=True)
class Setup:
    scenario: Scenario
    mode: str
    seed: int | None

    def changed(self, settings: Mapping[str, object]) -> "Setup":
        try:
            site = replace(self.scenario.site, settings=self.scenario.site.settings.updated(settings))
        except InputError as error:
            raise InputError(f"--set: {error}") from None
        return replace(self, scenario=replace(self.scenario, site=site))


def setup_text(setup: Setup) -> str:
    truth = setup.scenario.conditions
    truth = replace(truth, traffic=replace(truth.traffic, deliveries=()))  # they are on contact_reports
    stored = _stored(replace(setup, scenario=replace(setup.scenario, conditions=truth)))
    return json.dumps({"version": VERSION, **stored}, separators=(",", ":"), allow_nan=False)


def read_setup(text: str) -> Setup:
    try:
        stored = json.loads(text)
        if (version := stored["version"]) == VERSION:
            return cast(Setup, _restored(Setup, stored))
    except (
        ValueError,
        TypeError,
        LookupError,
        RecursionError,
        zlib.error,
        shapely.errors.ShapelyError,
    ) as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"its setup cannot be read ({cause})") from None
    raise InputError(f"its setup is of version {str(version)[:20]}, so it needs a later release of Trackline")


def _stored(value: Any) -> Any:
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, np.generic):
        return _stored(value.item())
    if value is None or isinstance(value, _SCALARS):
        return str(value) if isinstance(value, float) and not math.isfinite(value) else value
    if isinstance(value, np.ndarray):
        packed = base64.b64encode(zlib.compress(value.tobytes(), 3)).decode()
        return {"dtype": value.dtype.str, "shape": value.shape, "zlib": packed}
    if isinstance(value, shapely.Geometry):
        return {"wkb": value.wkb_hex}
    if type(value) is tuple:
        return list(map(_stored, value))
    kind: Any = type(value)
    return {_TYPE: kind.__name__} | {name: _stored(getattr(value, name)) for name in _arguments(kind)}


def _restored(hint: Any, stored: Any) -> Any:
    if stored is None:
        return None
    if isinstance(stored, dict):
        return _record(hint, stored) if _TYPE in stored else _bulk(stored)
    choices = _choices(hint)
    if isinstance(stored, list):
        parts = [get_args(choice) for choice in choices if get_origin(choice) is tuple].pop()
        hints = [parts[0]] * len(stored) if parts[-1] is ... else parts
        return tuple(_restored(*pair) for pair in zip(hints, stored, strict=True))
    if type(stored) in choices:
        return stored
    kinds = [kind for kind in choices if isinstance(kind, type) and issubclass(kind, (Enum, *_SCALARS))]
    return kinds[0](stored) if kinds else stored


def _record(hint: Any, stored: Mapping[str, Any]) -> Any:
    """Only a class that the annotation allows is ever made. Names that are not known are passed over."""
    kind = _named(hint, stored[_TYPE])
    known = ((name, inner) for name, inner in _arguments(kind).items() if name in stored)
    return kind(**{name: _restored(inner, stored[name]) for name, inner in known})


@cache
def _named(hint: Any, name: str) -> Any:
    for choice in _choices(hint):
        for kind in _family(choice) if isinstance(choice, type) else ():
            if kind.__name__ == name and kind.__module__.startswith("trackline."):
                return kind
    raise ValueError(f"{name[:40]!r} is not known to this release")


def _family(kind: Any) -> Iterator[type]:
    yield kind
    for child in kind.__subclasses__():
        yield from _family(child)


def _bulk(stored: Mapping[str, Any]) -> Any:
    if "wkb" in stored:
        return shapely.from_wkb(stored["wkb"])
    data = zlib.decompressobj().decompress(base64.b64decode(stored["zlib"]), MAX_RECORD_BYTES)
    return np.frombuffer(data, stored["dtype"]).reshape(stored["shape"]).copy()  # kernels need it writable


@cache
def _arguments(kind: Any) -> dict[str, Any]:
    return {name: p.annotation for name, p in inspect.signature(kind, eval_str=True).parameters.items()}


def _choices(hint: Any) -> tuple[Any, ...]:
    if get_origin(hint) is Annotated:
        return _choices(get_args(hint)[0])
    if get_origin(hint) in (Union, UnionType):
        return tuple(choice for member in get_args(hint) for choice in _choices(member))
    return (hint,)
