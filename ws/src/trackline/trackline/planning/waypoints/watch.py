"""Whether any vessel under way comes near the legs ahead."""

from collections.abc import Sequence

import numpy as np

from trackline.geometry.polyline import lengths_along
from trackline.geometry.trajectory import TrackPoint
from trackline.settings import PlannerSettings
from trackline.world.traffic.contact import Contact
from trackline.world.waters import Point

_BERTH_COMFORTS = 2.0
_WATCH_HORIZONS = 1.5
_LOOKS = 400


def escape_s(
    settings: PlannerSettings,
    start: TrackPoint,
    waypoints: Sequence[Point],
    contacts: Sequence[Contact],
    speed_mps: float,
    straying_m: float,
) -> float:
    """The time it would take to get clear of the largest that does; 0 if none does.

    A larger vessel is watched further ahead. `straying_m` is how far from the legs the boat may be.
    """
    path = np.array([(start.x, start.y), *waypoints])
    along, longest_s = lengths_along(path), 0.0
    berth_m = _BERTH_COMFORTS * settings.contact_comfort_m + straying_m
    for contact in contacts:
        needed_s = (berth_m + 0.5 * max(contact.length_m, contact.width_m)) / speed_mps
        if contact.moored or needed_s <= longest_s:
            continue
        ahead_s, step_s = np.linspace(
            0.0, _WATCH_HORIZONS * settings.horizon_s + 2.0 * needed_s, _LOOKS, retstep=True
        )
        boat = np.interp(speed_mps * ahead_s, along, path[:, 0] + 1j * path[:, 1])
        seen = (boat - complex(*contact.position(start.time_s))) * np.exp(-1j * contact.course)
        near_m = berth_m + 0.5 * step_s * (speed_mps + abs(contact.speed))  # so that none slips between looks
        is_abreast = np.abs(seen.real - contact.speed * ahead_s) <= 0.5 * contact.length_m + near_m
        if (is_abreast & (np.abs(seen.imag) <= 0.5 * contact.width_m + near_m)).any():
            longest_s = needed_s
    return longest_s
