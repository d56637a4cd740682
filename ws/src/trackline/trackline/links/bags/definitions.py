"""Messages decoded by a bag's own definitions, so that a bag outlives changes to ours."""

import inspect
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cache, lru_cache
from typing import Any, get_args

import numpy as np
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, TypesysError, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from trackline import topics
from trackline.links.bags.storage import Stream
from trackline.links.bags.writer import make, typestore
from trackline.links.ros.conversion import OURS, ros_type, to_ros
from trackline.tasks.mission import Mission


@lru_cache(maxsize=256)
def own_types(stream: Stream) -> Typestore:
    """Today's stand in where the bag has no definition that can be used."""
    if not stream.definition:
        return typestore()
    store = get_typestore(Stores.EMPTY)
    try:
        store.register(get_types_from_msg(stream.definition, stream.type_name))
        store.get_msgdef(stream.type_name)
    except (TypesysError, KeyError, RecursionError):
        return typestore()
    for name in store.types.keys() & typestore().types.keys():
        _complete(store, name)
    return store


def _complete(store: Typestore, name: str) -> None:
    """A field that has been added since is given to the class, so every message has it at no cost."""
    recorded = {field for field, _ in store.fielddefs[name][1]}
    for field, description in typestore().fielddefs[name][1]:
        if field not in recorded:
            setattr(store.types[name], field, _default(name, field, description))


def _default(name: str, field: str, description: Any) -> Any:
    """That of the core's record, or else zero, which in a task means that nothing is asked."""
    record = _records().get(name)
    declared = None if record is None else inspect.signature(record).parameters.get(field)
    if declared is None or declared.default is declared.empty:
        return _zero(description)
    return to_ros(make, declared.default, declared.annotation)


def _zero(description: Any) -> Any:
    kind, detail = description
    if kind == Nodetype.BASE:
        return "" if detail[0] == "string" else 0
    if kind == Nodetype.NAME:
        return make(detail, **{field: _zero(inner) for field, inner in typestore().fielddefs[detail][1]})
    return np.array([_zero(detail[0])] * detail[1] if kind == Nodetype.ARRAY else [])


@cache
def _records() -> dict[str, type]:
    """The core's records that our messages mirror field for field, by the name of the message."""
    found = (record for channel in topics.RECORDED for record in _within(channel.kind))
    return {name: record for record in found if (name := ros_type(record)).startswith(OURS)}


def _within(hint: Any) -> Iterator[type]:
    for argument in get_args(hint):
        yield from _within(argument)
    if isinstance(hint, type) and hint is not Mission and (is_dataclass(hint) or hasattr(hint, "_fields")):
        yield hint
        for parameter in inspect.signature(hint).parameters.values():
            yield from _within(parameter.annotation)
