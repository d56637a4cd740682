"""Points, paths and polygons from formats that do not say what they are for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from trackline.formats.missions.contents import Area, Boundary, Chain, Contents, Lines, Shape, Visit
from trackline.formats.missions.coordinates import decimal
from trackline.formats.text import Place, quoted


class Role(StrEnum):
    WAYPOINT = "waypoint"
    START = "start"
    ROUTE = "route"
    LINE = "line"
    AREA = "area"
    FENCE = "fence"
    EXCLUSION = "exclusion"
    MARK = "mark"  # only to look at


AMOUNTS = ("hold_s", "radius_m", "spacing_m", "direction_deg")
_LABELS = ("role", "name", "description", "desc", "id", "fid")
_MAX_NAMED = 8
_KEEP_OUT = re.compile(r"(?<![a-z])(exclusions?|excluded?|keep[ _-]?out|no[ _-]?go)(?![a-z])", re.IGNORECASE)
_KEEP_IN = re.compile(r"(?<![a-z])((geo)?fences?|inclusions?|keep[ _-]?in)(?![a-z])", re.IGNORECASE)


@dataclass(frozen=True)
class Feature:
    """Either polygons, or a chain: of one spot for a point, and of more for a path."""

    place: Place
    chain: Chain = ()
    shapes: tuple[Shape, ...] = ()
    properties: Mapping[str, str] = field(default_factory=dict)
    titles: tuple[str, ...] = ()  # its name, and then those of the folders round it

    @property
    def is_closed(self) -> bool:
        return bool(self.shapes) or (len(self.chain) > 3 and self.chain[0][:2] == self.chain[-1][:2])

    @property
    def given_role(self) -> Role | None:
        if word := self.properties.get("role", "").strip().lower():
            if word not in list(Role):
                raise self.place.error(f"the role {quoted(word)} is not one of {', '.join(Role)}")
            return Role(word)
        if any(map(_KEEP_OUT.search, self.titles)):  # first, so that an "exclusion fence" keeps the boat out
            return Role.EXCLUSION if self.is_closed or self.amount("radius_m") else Role.MARK
        return Role.FENCE if self.is_closed and any(map(_KEEP_IN.search, self.titles)) else None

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
    names = dict.fromkeys(name for each in features for name, value in each.properties.items() if value)
    if unused := [quoted(name) for name in names if name not in (*AMOUNTS, *_LABELS)]:
        more = " and more" if len(unused) > _MAX_NAMED else ""
        contents.note(f"These values are not used: {', '.join(unused[:_MAX_NAMED])}{more}")


def _take(feature: Feature, role: Role, contents: Contents) -> None:
    chain, place = feature.chain, feature.place
    shapes = feature.shapes or (((chain,),) if len(chain) > 2 else ())
    hold_s, radius_m = feature.amount("hold_s") or 0.0, feature.amount("radius_m")
    if role == Role.MARK:
        contents.skip("a mark, which is not visited", place)
    elif role in (Role.WAYPOINT, Role.ROUTE) and chain:
        for each in chain:
            contents.add(Visit(each, hold_s, radius_m or None))
    elif role == Role.START and len(chain) == 1:
        if contents.start is not None:
            raise place.error("there is more than one start")
        contents.start = chain[0]
    elif role == Role.LINE and len(chain) > 1:
        contents.add(Lines((chain,)))
    elif role == Role.AREA and shapes:
        contents.add(Area(shapes, feature.amount("spacing_m"), feature.amount("direction_deg")))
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
