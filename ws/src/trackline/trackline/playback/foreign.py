"""A track from the positions in any bag, at whatever rate they were recorded."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter1d

from trackline import ros_forms, sensors
from trackline.compiled import Floats
from trackline.evaluation.log.stores import TimeSeries
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.links.bags.reader import Bag
from trackline.links.bags.storage import Stream
from trackline.messages import Odometry
from trackline.world.coverage import LONGEST_STEP_S

_STEP_S = 0.1
_LONGEST_SILENCE_S = 5.5  # a straight run is assumed across a shorter one
_SMOOTHING_S = 1.0  # of the velocity, which has to be worked out from noisy positions
_JUMP_M, _JUMP_MPS = 10.0, 30.0  # no boat sailed a step that is more than both
_DATED_S = 1e9
_MAX_NAMED = 8

Place = tuple[float, float, float, float]  # stamp; x and y, or latitude and longitude; and yaw


def _of_fix(message: Any) -> Place:
    fix = sensors.Fix.from_ros(message)
    return fix.time_s, fix.latitude_deg, fix.longitude_deg, math.nan


def _of_pose(header: Any, pose: Any) -> Place:
    return (
        ros_forms.seconds(header.stamp),
        pose.position.x,
        pose.position.y,
        ros_forms.yaw_of(pose.orientation),
    )


_FIX = "sensor_msgs/msg/NavSatFix"
_READERS: dict[str, Callable[[Any], Place]] = {
    "nav_msgs/msg/Odometry": lambda message: _of_pose(message.header, message.pose.pose),
    "geometry_msgs/msg/PoseStamped": lambda message: _of_pose(message.header, message.pose),
    _FIX: _of_fix,
}


def is_geographic(stream: Stream) -> bool:
    return stream.type_name == _FIX


def candidates(bag: Bag, namespace: str | None, *, geographic_first: bool) -> list[Stream]:
    """The topics that could give a track, likeliest first. A goal is a pose too, but seldom sent."""
    prefix = f"/{(namespace or '').strip('/')}/".replace("//", "/")
    found = [s for s in bag.counts if s.type_name in _READERS and _rooted(s.topic).startswith(prefix)]
    return sorted(found, key=lambda s: (is_geographic(s) != geographic_first, -bag.counts[s], s.topic))


def chosen(bag: Bag, streams: Sequence[Stream], topic: str | None) -> Stream:
    if not streams:
        raise bag.error(
            f"it has no Odometry, PoseStamped or NavSatFix; its topics are {names([*bag.counts])}"
        )
    for stream in streams:
        if topic is None or _rooted(stream.topic) == _rooted(topic):
            return stream
    raise bag.error(f"it has no positions on {topic}; --topic can choose {names(streams)}")


def names(streams: Sequence[Stream]) -> str:
    more = f" and {len(streams) - _MAX_NAMED} more" if len(streams) > _MAX_NAMED else ""
    return ", ".join(stream.topic for stream in streams[:_MAX_NAMED]) + more


def track_of(bag: Bag, stream: Stream, frame: LocalFrame, origin: LocalFrame | None) -> Iterator[Odometry]:
    """At 10 Hz from time zero. Metres count from `origin`, or else from the frame's own."""
    rows = _positions(bag, stream)
    to_map: Any = frame.to_map  # both take arrays as well
    to_geographic: Any = (origin or frame).to_geographic
    if is_geographic(stream):
        rows[:, 1], rows[:, 2] = to_map(rows[:, 1], rows[:, 2])
    elif origin is not None:
        rows[:, 1], rows[:, 2] = to_map(*to_geographic(rows[:, 1], rows[:, 2]))
    rows = rows[np.abs(rows[:, 1:3]).max(axis=1) <= MAX_RANGE_M]
    if not len(rows):
        raise bag.error(
            f"every position on {stream.topic} is more than {MAX_RANGE_M / 1000:.0f} km from the mission; "
            "check the mission, --topic and --origin"
        )
    if not (runs := _runs(rows)):
        raise bag.error(f"no two positions on {stream.topic} are near enough together to make a track")
    # A publisher that leaves the orientation unset would seem never to turn.
    has_yaw = bool(np.isfinite(rows[:, 3]).all() and np.ptp(rows[:, 3]) > 0)
    for run in runs:
        yield from _resampled(run - (runs[0][0, 0], 0.0, 0.0, 0.0), has_yaw)


def _rooted(topic: str) -> str:
    return "/" + topic.strip("/")


def _positions(bag: Bag, stream: Stream) -> Floats:
    """Rows of Place, in order of time."""
    table = TimeSeries(5)
    for _, recorded_s, place in bag.read({0: (stream, _READERS[stream.type_name])}):
        table.add(recorded_s, *place)
    rows = table.between(-math.inf, math.inf)
    rows = rows[np.isfinite(rows[:, 2:4]).all(axis=1)]
    if not len(rows):
        raise bag.error(f"{stream.topic} has no valid position; choose another with --topic")
    if not np.ptp(rows[:, 1]):  # the stamps were never set
        rows[:, 1] = rows[:, 0]
    elif np.median(rows[:, 1]) > _DATED_S:  # leave out those from before the clock was set
        rows = rows[rows[:, 1] > _DATED_S]
    return np.asarray(rows[np.unique(rows[:, 1], return_index=True)[1], 1:])


def _runs(rows: Floats) -> list[Floats]:
    """Stretches with no long silence or jump. Enough is left out at a jump that no line is credited."""
    t, dt, step_m = rows[:, 0], np.diff(rows[:, 0]), np.hypot(np.diff(rows[:, 1]), np.diff(rows[:, 2]))
    breaks = np.flatnonzero((dt > _LONGEST_SILENCE_S) | (step_m > np.maximum(_JUMP_M, _JUMP_MPS * dt))) + 1
    resumes = t.searchsorted(t[breaks - 1] + LONGEST_STEP_S + _STEP_S)
    runs = (rows[first:end] for first, end in zip([0, *resumes], [*breaks, len(rows)], strict=True))
    return [run for run in runs if len(run) > 1]


def _resampled(run: Floats, has_yaw: bool) -> Iterator[Odometry]:
    known = run[:, 0]
    t = np.linspace(known[0], known[-1], max(round((known[-1] - known[0]) / _STEP_S), 1) + 1)
    x, y = np.interp(t, known, run[:, 1]), np.interp(t, known, run[:, 2])
    # Mirrored at the ends, where repeating one noisy difference would turn the course.
    east, north = (
        gaussian_filter1d(np.gradient(v, t), _SMOOTHING_S / _STEP_S, mode="reflect") for v in (x, y)
    )
    yaw = np.interp(t, known, np.unwrap(run[:, 3])) if has_yaw else np.arctan2(north, east)
    return map(Odometry, *(column.tolist() for column in (t, x, y, yaw, east, north, np.zeros(len(t)))))
