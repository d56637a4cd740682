"""Between core messages and ROS messages, for the nodes and for bags alike.

A record may say itself how it is sent, as `ros_forms.py` describes. Any other has a message of the same
name in trackline_interfaces, field for field:

| In the core          | In ROS                                  |
| -------------------- | --------------------------------------- |
| `time_s`             | `header` if it has a FRAME, or `stamp`  |
| an enumeration       | a string, empty for None                |
| a Trajectory         | `Arc[]`, empty for None                 |
| any other `X | None` | `X[<=1]`                                |
| `tuple[X, ...]`      | `X[]`                                   |
"""

from collections.abc import Callable
from enum import StrEnum
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, NamedTuple, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np

from trackline import ros_forms
from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import ARC_COLUMNS, DURATION, TIME, Trajectory
from trackline.ros_forms import Make

_Record = TypeVar("_Record")

OURS = "trackline_interfaces/msg/"
_TRACK_FIELDS = ("start_s", "x", "y", "course", "curvature", "speed", "end_speed", "duration_s")
_ARC_FIELDS = (*_TRACK_FIELDS, "heading", "end_heading")


class _Codec(NamedTuple):
    write: Callable[[Make, Any], Any]
    read: Callable[[Any], Any]


def ros_type(kind: type) -> str:
    return getattr(kind, "ROS_TYPE", OURS + kind.__name__)


def to_ros(make: Make, record: object, kind: Any = None) -> Any:
    """`kind` is the annotation of a value that is only a field of a record."""
    kind = kind or type(record)
    return _codec(kind).write(make, record)


def from_ros(kind: type[_Record], message: Any) -> _Record:
    """Raises InputError for what the core's types cannot hold. Other values are the core's to judge."""
    return cast(_Record, _codec(cast(Any, kind)).read(message))


def member(kind: type[StrEnum], text: str) -> Any:
    try:
        return kind(text)
    except ValueError:
        raise InputError(f"{text[:40]!r} is not one of {', '.join(kind)}") from None


@cache
def _codec(kind: Any) -> _Codec:
    if kind in (float, int, bool, str):
        # Always converted: rclpy aborts the process on an int where a float belongs.
        return _Codec(lambda _, value: kind(value), kind)
    if hasattr(kind, "from_ros") or hasattr(kind, "to_ros"):
        return _Codec(lambda make, record: record.to_ros(make), lambda message: kind.from_ros(message))
    if kind == tuple[Point, ...]:
        return _Codec(ros_forms.write_points, ros_forms.read_points)
    if get_origin(kind) is tuple:
        write, read = _codec(get_args(kind)[0])
        return _Codec(lambda make, all_: [write(make, x) for x in all_], lambda all_: tuple(map(read, all_)))
    if get_origin(kind) is UnionType:
        (present,) = set(get_args(kind)) - {NoneType}
        return _optional_codec(present)
    if issubclass(kind, StrEnum):
        return _Codec(lambda _, value: str(value), partial(member, kind))
    return _record_codec(kind)


def _optional_codec(kind: type) -> _Codec:
    if kind is Trajectory:
        return _Codec(_write_trajectory, _read_trajectory)
    write, read = _codec(cast(Any, kind))
    if issubclass(kind, StrEnum):
        return _Codec(lambda _, value: str(value or ""), lambda text: read(text) if text else None)
    return _Codec(
        lambda make, value: [] if value is None else [write(make, value)],
        lambda values: read(values[0]) if values else None,
    )


def _record_codec(kind: type) -> _Codec:
    type_name = ros_type(kind)
    fields = [(name, *_field(kind, name, hint)) for name, hint in get_type_hints(kind).items()]

    def write(make: Make, record: object) -> Any:
        return make(type_name, **{ros: codec.write(make, getattr(record, own)) for own, ros, codec in fields})

    def read(message: Any) -> object:
        return kind(**{own: codec.read(getattr(message, ros)) for own, ros, codec in fields})

    return _Codec(write, read)


def _field(kind: type, name: str, hint: Any) -> tuple[str, _Codec]:
    """A field's name in ROS, and how it is carried."""
    if name != "time_s":
        return name, _codec(hint)
    if not hasattr(kind, "FRAME"):
        return "stamp", _Codec(ros_forms.stamp, ros_forms.seconds)
    write = partial(ros_forms.header, frame=kind.FRAME)
    return "header", _Codec(write, lambda header: ros_forms.seconds(header.stamp))


def _write_trajectory(make: Make, trajectory: Trajectory | None) -> list[Any]:
    if trajectory is None:
        return []
    arcs, headings = trajectory.arcs, trajectory.headings
    rows = np.hstack([arcs, np.zeros((len(arcs), 2)) if headings is None else headings]).tolist()
    arc = partial(make, OURS + "Arc", has_heading=headings is not None)
    return [arc(**dict(zip(_ARC_FIELDS, row, strict=True))) for row in rows]


def _read_trajectory(arcs: list[Any]) -> Trajectory | None:
    if not arcs:
        return None
    table = np.array([[getattr(arc, name) for name in _ARC_FIELDS] for arc in arcs], dtype=np.float64)
    if not np.isfinite(table).all() or (table[:, DURATION] <= 0).any() or (np.diff(table[:, TIME]) < 0).any():
        raise InputError("a trajectory's arcs must be finite, of positive duration and in order of time")
    if len({bool(arc.has_heading) for arc in arcs}) > 1:
        raise InputError("either all of a trajectory's arcs have a heading, or none does")
    track, headings = map(np.ascontiguousarray, np.hsplit(table, [ARC_COLUMNS]))
    return Trajectory(track, headings if arcs[0].has_heading else None)
