"""What a mission file says, whatever its format. Positions are still latitude and longitude."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from typing import NamedTuple

from trackline.formats.syntax.text import Place

MAX_POSITIONS = 100_000
_MAX_NAMED_LINES = 5


class Coordinate(NamedTuple):
    lat: float
    lon: float
    place: Place


Chain = tuple[Coordinate, ...]
Shape = tuple[Chain, ...]  # an outline, and then its holes


def spot(lat: float, lon: float, place: Place) -> Coordinate:
    """Longitudes may run on past 180, as they do in files drawn across the antimeridian."""
    if abs(lat) <= 90 and abs(lon) <= 360:
        return Coordinate(lat, lon, place)
    if abs(lon) <= 90 and abs(lat) <= 180:
        raise place.error(f"latitude {lat:.9g} is beyond the pole; latitude and longitude look swapped")
    raise place.error(
        f"({lat:.9g}, {lon:.9g}) is not a latitude and longitude in degrees; "
        "projected coordinates need their system, such as --crs EPSG:32610"
    )


@dataclass(frozen=True)
class Lines:
    """Survey lines, each of one leg or more."""

    chains: tuple[Chain, ...]
    names: tuple[str, ...] = ()  # one for each chain, or none

    def named(self) -> Iterator[tuple[str, Chain]]:
        return zip(self.names or [""] * len(self.chains), self.chains, strict=True)


@dataclass(frozen=True)
class DrawnArea:
    shapes: tuple[Shape, ...]
    spacing_m: float | None = None
    bearing_deg: float | None = None


@dataclass(frozen=True)
class Visit:
    """A waypoint, with any wait there. With no spot it is a wait wherever the boat is."""

    spot: Coordinate | None
    hold_s: float = 0.0
    radius_m: float | None = None
    is_return: bool = False  # to the file's home, which nobody chose as a waypoint


Step = Lines | DrawnArea | Visit


@dataclass(frozen=True)
class Boundary:
    """A zone of the fence: either shapes, or a circle."""

    is_inclusion: bool
    shapes: tuple[Shape, ...] = ()
    centre: Coordinate | None = None
    radius_m: float = 0.0


@dataclass
class Counts:
    """Of what a file holds as it was drawn: a bent line is one line, and an area has no lines yet."""

    lines: int = 0
    waypoints: int = 0
    areas: int = 0
    fences: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(own + more for own, more in zip(astuple(self), astuple(other), strict=True)))


@dataclass
class Contents:
    steps: list[Step] = field(default_factory=list)
    boundaries: list[Boundary] = field(default_factory=list)
    start: Coordinate | None = None
    spacing_m: float | None = None  # asked for from outside the file, and overruling any in it
    counts: Counts = field(default_factory=Counts)
    notes: list[str] = field(default_factory=list)  # how the file was understood
    _skipped: dict[str, list[Place]] = field(default_factory=dict)

    def add(self, part: Step | Boundary) -> None:
        """Count it as well."""
        if isinstance(part, Boundary):
            self.counts.fences += 1
            self.boundaries.append(part)
            return
        if isinstance(part, Lines):
            self.counts.lines += len(part.chains)
        elif isinstance(part, DrawnArea):
            self.counts.areas += 1
        elif part.spot is not None:
            self.counts.waypoints += 1
        self.steps.append(part)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def skip(self, what: str, place: Place) -> None:
        """Record something that the file asks for and the boat will not do."""
        self._skipped.setdefault(what, []).append(place)

    @property
    def skipped(self) -> list[str]:
        return [what + _where(places) for what, places in self._skipped.items()]

    def spots(self) -> Iterator[Coordinate]:
        """Those of the work first."""
        for part in (*self.steps, *self.boundaries):
            yield from spots_of(part)
        if self.start is not None:
            yield self.start


def spots_of(part: Step | Boundary) -> list[Coordinate]:
    if isinstance(part, Visit):
        return [part.spot] if part.spot else []
    if isinstance(part, Boundary) and part.centre is not None:
        return [part.centre]
    chains = part.chains if isinstance(part, Lines) else [ring for shape in part.shapes for ring in shape]
    return [each for chain in chains for each in chain]


def _where(places: list[Place]) -> str:
    lines = [str(line) for line in dict.fromkeys(place.line for place in places) if line is not None]
    times = f", {len(places)} times" if len(places) > 1 else ""
    if not lines:
        return times
    more = " and more" if len(lines) > _MAX_NAMED_LINES else ""
    return f"{times} (line{'s' * (len(lines) > 1)} {', '.join(lines[:_MAX_NAMED_LINES])}{more})"
