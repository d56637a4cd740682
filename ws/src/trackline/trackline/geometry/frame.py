"""The map frame: metres east and north of an origin."""

import math
from functools import lru_cache
from typing import Any

MAX_RANGE_M = 200_000.0  # from the origin; the map frame is a plane


@lru_cache(maxsize=64)
def _projection(latitude_deg: float, longitude_deg: float) -> Any:
    """Made on first use, since most nodes never leave the map frame."""
    from pyproj import Proj

    return Proj(proj="tmerc", lat_0=latitude_deg, lon_0=longitude_deg, ellps="WGS84")


class LocalFrame:
    """A transverse Mercator plane centred on the origin. Its scale error is 0.003% at 50 km."""

    def __init__(self, latitude_deg: float, longitude_deg: float) -> None:
        self.latitude_deg = latitude_deg
        self.longitude_deg = longitude_deg

    @property
    def _projection(self) -> Any:
        return _projection(self.latitude_deg, self.longitude_deg)

    def to_map(self, latitude_deg: float, longitude_deg: float) -> tuple[float, float]:
        x, y = self._projection(longitude_deg, latitude_deg)
        return x, y

    def to_geographic(self, x: float, y: float) -> tuple[float, float]:
        """Latitude and longitude in degrees."""
        longitude, latitude = self._projection(x, y, inverse=True)
        return latitude, longitude

    def convergence(self, latitude_deg: float, longitude_deg: float) -> float:
        """What to add to an angle from true east to get the angle from the map's x axis."""
        return math.radians(self._projection.get_factors(longitude_deg, latitude_deg).meridian_convergence)
