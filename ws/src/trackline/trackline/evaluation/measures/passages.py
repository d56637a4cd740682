"""Where another vessel was at each moment of a track, and how far its hull was from the boat."""

from collections.abc import Iterable

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.log.track import offsets
from trackline.scenario import Passage
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.script import moved


def steady_passages(contacts: Iterable[Contact], start_s: float, end_s: float) -> list[Passage]:
    return [(moved(contact, start_s), moved(contact, end_s)) for contact in contacts]


def poses_at(times: Floats, passage: Passage) -> Floats:
    """Rows of x, y, unwrapped course and speed; NaN before the passage and after it."""
    known, x, y, course, speed = np.array([(c.time_s, c.x, c.y, c.course, c.speed) for c in passage]).T
    return np.array([np.interp(times, known, v, np.nan, np.nan) for v in (x, y, np.unwrap(course), speed)])


def beyond_hull(hull: Contact, east: Floats, north: Floats, course: Floats) -> Floats:
    """For offsets from its centre: a row of how far they lie past its ends, and one for its sides."""
    ahead, abeam = offsets(east, north, course)
    return np.array([np.abs(ahead) - hull.length_m / 2, np.abs(abeam) - hull.width_m / 2])
