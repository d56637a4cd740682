"""Angles as people write them, and projected coordinates."""

import re

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from trackline.errors import InputError
from trackline.formats.missions.contents import Contents, Coordinate, spot
from trackline.formats.syntax.text import Place, number, quoted

LATITUDE, LONGITUDE = "NS", "EW"
_MAX_CHARACTERS = 60
_BEYOND_ZONE_DEG = 1.0  # surveys do stray over the edge of a zone
_MARKS = re.compile(r"DEG|MIN|SEC|(?<=\d)-(?=\d)|[°º˚D:'\"\u2018\u2019\u201c\u201d\u2032\u2033\u00b4]")
_ANGLE = re.compile(r"([NSEW]?) *([-+]?) *((?:\d+ +){0,2}(?:\d+\.?\d*|\.\d+)) *([NSEW]?)", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d+\.?\d*E[-+]?\d+", re.ASCII)


def decimal(text: str) -> float:
    """A number with a decimal point or a decimal comma."""
    return number(text if "." in text else text.replace(",", ".", 1))


def angle(text: str, hemispheres: str) -> float:
    """Degrees, from decimal degrees, degrees and minutes, or degrees, minutes and seconds."""
    plain = text.strip().upper().replace("\N{MINUS SIGN}", "-").replace(",", ".")
    if _SCIENTIFIC.fullmatch(plain):
        return number(plain)
    match = len(plain) <= _MAX_CHARACTERS and _ANGLE.fullmatch(_MARKS.sub(" ", plain).strip())
    if not match or len(match[1] + match[4]) > 1:
        raise InputError(f"{quoted(text)} is not an angle such as 47.5083, 47 30.5 N or 47°30'30\"N")
    letter, sign, parts = match[1] + match[4], match[2], match[3].split()
    if letter and letter not in hemispheres:
        raise InputError(f"{quoted(text)} is in the wrong place; latitude and longitude look swapped")
    if sign == "-" and letter in ("N", "E"):
        raise InputError(f"{quoted(text)} has both a minus sign and {letter}")
    if letter and len(parts) == 1 and (digits := len(parts[0].partition(".")[0])) in (4, 5):
        parts = [parts[0][: digits - 2], parts[0][digits - 2 :]]  # NMEA runs degrees and minutes together
    values = list(map(float, parts))
    if any(value >= 60 for value in values[1:]):
        raise InputError(f"{quoted(text)} has 60 or more minutes or seconds")
    size = sum(value / 60.0**power for power, value in enumerate(values))
    return -size if sign == "-" or letter in ("S", "W") else size


class Projection:
    """Takes easting and then northing, in the system's own unit."""

    def __init__(self, name: str, contents: Contents) -> None:
        try:
            self._crs = CRS.from_user_input(name.strip())
            self._transformer = Transformer.from_crs(self._crs, "EPSG:4326", always_xy=True)
        except ProjError:
            raise InputError(f"{quoted(name)} is not a known coordinate system, such as EPSG:32610") from None
        if not (self._crs.is_projected or self._crs.is_geographic):
            raise InputError(f"{quoted(name)} is not a coordinate system for maps")
        self._zone = self._crs.area_of_use
        if self._crs.is_projected:
            contents.note(f"Coordinates are {self._crs.name}, in {self._crs.axis_info[0].unit_name} units")

    def spot(self, x: float, y: float, place: Place) -> Coordinate:
        if self._crs.is_geographic:
            spot(y, x, place)
        elif abs(x) <= 180 and abs(y) <= 90:
            raise place.error(f"({x:.9g}, {y:.9g}) looks like degrees, and not like {self._crs.name}")
        lon, lat = self._transformer.transform(x, y)
        if self._covers(lon, lat):
            return Coordinate(lat, lon, place)
        is_swapped = self._covers(*self._transformer.transform(y, x))
        hint = "its two coordinates look swapped" if is_swapped else "check the system and its unit"
        raise place.error(f"({x:.9g}, {y:.9g}) is outside the area of {self._crs.name}; {hint}")

    def _covers(self, lon: float, lat: float) -> bool:
        if not (abs(lat) <= 90 and abs(lon) <= 360):
            return False
        if self._zone is None:
            return True
        west, south, east, north = self._zone.bounds
        # The meridians close in towards the poles, and there one zone is used across several.
        spare = _BEYOND_ZONE_DEG * (10 if abs(lat) > 70 else 3)
        width = (east - west) % 360 or 360
        is_across = (lon - west + spare) % 360 <= width + 2 * spare
        return bool(is_across and south - _BEYOND_ZONE_DEG <= lat <= north + _BEYOND_ZONE_DEG)
