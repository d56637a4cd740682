"""Points, paths and polygons from formats that do not say what they are for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import shapely

from trackline.formats.missions.contents import Boundary, Chain, Contents, DrawnArea, Lines, Shape, Visit
from trackline.formats.missions.coordinates import decimal
from trackline.formats.missions.names import TITLES, keep_in_among, keep_out_among
from trackline.formats.syntax.text import Place, quoted
from trackline.world.pieces import GapReason


class Role(StrEnum):
    WAYPOINT = "waypoint"
    START = "start"
    ROUTE = "route"
    LINE = "line"
    AREA = "area"
    FENCE = "fence"
    EXCLUSION = "exclusion"
    MARK = "mark"  # only to look at


AMOUNTS = ("hold_s", "radius_m", "spacing_m", "bearing_deg")
_LABELS = ("role", *TITLES, "description", "desc", "id", "fid")
_OF_GAPS = ("start_m", "end_m", "reason")
_MAX_NAMED = 8
_MEETING_SHARE = 0.02  # of a path's length; ends that are any nearer were meant to meet
_BY_NAME: dict[Role | None, str] = {
    Role.FENCE: "Kept inside, because of the name",
    Role.EXCLUSION: "Kept out of, because of the name",
    Role.MARK: "Named like a hazard, but enclosing nothing; close it, or give it radius_m or a role",
    None: "Named like a fence, but enclosing nothing, and so sailed like any other",
}


@dataclass(frozen=True)
class Feature:
    """Either polygons, or a chain: of one spot for a point, and of more for a path."""

    place: Place
    chain: Chain = ()
    shapes: tuple[Shape, ...] = ()
    properties: Mapping[str, str] = field(default_factory=dict)
    titles: tuple[str, ...] = ()  # its name, and then those of the folders round it

    @property
    def name(self) -> str:
        """Its own, and not its folder's, kind's or layer's."""
        shared = {self.properties.get("type"), self.properties.get("layer")}
        return self.titles[0].strip() if self.titles and self.titles[0] not in shared else ""

    @property
    def encloses(self) -> bool:
        """A path that is drawn by hand seldom ends just where it began."""
        if len(self.chain) < 3:
            return bool(self.shapes or (len(self.chain) == 1 and self.amount("radius_m")))
        lat, lon, _ = self.chain[0]
        narrowing = math.cos(math.radians(lat))
        points = [(math.remainder(each.lon - lon, 360.0) * narrowing, each.lat) for each in self.chain]
        if math.dist(points[0], points[-1]) <= _MEETING_SHARE * shapely.LineString(points).length:
            return len(points) > 3  # if it crosses itself, it is refused later
        return bool(shapely.Polygon(points).is_valid)

    @property
    def given_role(self) -> Role | None:
        if word := self.properties.get("role", "").strip().lower():
            if word not in list(Role):
                raise self.place.error(f"the role {quoted(word)} is not one of {', '.join(Role)}")
            return Role(word)
        if keep_out_among(self.titles):  # first, so that an "exclusion fence" keeps the boat out
            return Role.EXCLUSION if self.encloses else Role.MARK
        return Role.FENCE if keep_in_among(self.titles) and self.encloses else None

    def amount(self, name: str) -> float | None:
        if not (text := self.properties.get(name, "").strip()):
            return None
        with self.place.blamed():
            value = decimal(text)
        if value < 0:
            raise self.place.error(f"{name} must not be negative (got {text})")
        return value


def take_features(features: Sequence[Feature], contents: Contents) -> None:
    unsaid = [feature for feature in features if feature.given_role is None and len(feature.chain) > 1]
    is_route = len(unsaid) == 1 and len(unsaid[0].chain) > 2
    if is_route:
        contents.note("The only path is taken as a route; give it the role line to survey its legs")
    for feature in features:
        path_role = Role.ROUTE if is_route else Role.LINE
        usual = Role.AREA if feature.shapes else Role.WAYPOINT if len(feature.chain) == 1 else path_role
        _take(feature, feature.given_role or usual, contents)
    _tell_of_names(features, contents)
    if any(feature.properties.get("reason") in (GapReason.LAND, GapReason.FENCE) for feature in features):
        contents.note(
            "Some of these gaps were left for land or the fence; sail with the same chart and fence"
        )
    names = dict.fromkeys(name for each in features for name, value in each.properties.items() if value)
    if unused := [name for name in names if name not in (*AMOUNTS, *_LABELS, *_OF_GAPS)]:
        contents.note(f"These values are not used: {_some(unused)}")


def _tell_of_names(features: Sequence[Feature], contents: Contents) -> None:
    """A name is only a hint, so the operator hears what was made of it."""
    told: dict[str, list[str]] = {}
    for feature in features:
        title = keep_out_among(feature.titles) or keep_in_among(feature.titles)
        if title and not feature.properties.get("role", "").strip():
            told.setdefault(_BY_NAME[feature.given_role], []).append(title)
    for what, titles in told.items():
        contents.note(f"{what}: {_some(titles)}")


def _some(names: Iterable[str]) -> str:
    different = list(dict.fromkeys(names))
    return ", ".join(map(quoted, different[:_MAX_NAMED])) + " and more" * (len(different) > _MAX_NAMED)


def _take(feature: Feature, role: Role, contents: Contents) -> None:
    chain, place = feature.chain, feature.place
    shapes = feature.shapes or (((chain,),) if len(chain) > 2 else ())
    hold_s, radius_m = feature.amount("hold_s") or 0.0, feature.amount("radius_m")
    if role == Role.MARK:
        contents.skip("a mark, which is neither visited nor kept clear of", place)
    elif role in (Role.WAYPOINT, Role.ROUTE) and chain:
        for each in chain:
            contents.add(Visit(each, hold_s, radius_m or None))
    elif role == Role.START and len(chain) == 1:
        if contents.start is not None:
            raise place.error("there is more than one start")
        contents.start = chain[0]
    elif role == Role.LINE and len(chain) > 1:
        contents.add(Lines((chain,), (feature.name,)))
    elif role == Role.AREA and shapes:
        contents.add(DrawnArea(shapes, feature.amount("spacing_m"), feature.amount("bearing_deg")))
    elif role in (Role.FENCE, Role.EXCLUSION) and shapes:
        contents.add(Boundary(role == Role.FENCE, shapes))
    elif role in (Role.FENCE, Role.EXCLUSION) and len(chain) == 1 and radius_m:
        contents.add(Boundary(role == Role.FENCE, (), chain[0], radius_m))
    else:
        what = "a polygon" if feature.shapes else "a point" if len(chain) == 1 else f"{len(chain)} points"
        hint = " without radius_m" if len(chain) == 1 and role in (Role.FENCE, Role.EXCLUSION) else ""
        raise place.error(f"{what} cannot have the role {role}{hint}")
    if hold_s and role not in (Role.WAYPOINT, Role.ROUTE):
        contents.skip(f"hold_s on a feature whose role is {role}", place)


def path_of(chain: Chain, place: Place) -> Chain:
    if len(chain) < 2:
        raise place.error("a line needs at least two positions")
    return chain


def shape_of(rings: Sequence[Chain], place: Place) -> Shape:
    if not rings or not all(rings):
        raise place.error("a polygon has an outline with no positions")
    return tuple(rings)
