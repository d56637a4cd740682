"""A mission file's contents in the map frame: its tasks, its fence and its start."""

import math
from collections.abc import Callable, Iterator
from itertools import count, groupby, pairwise

import numpy as np
import shapely

from trackline.formats.missions.contents import (
    Boundary,
    Contents,
    Coordinate,
    DrawnArea,
    Lines,
    Shape,
    Step,
    Visit,
    spots_of,
)
from trackline.geometry.angles import from_compass
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Point
from trackline.geometry.segment import Segment
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import MAX_NAME, Label, Task
from trackline.tasks.survey import Survey
from trackline.tasks.waypoints import Waypoints
from trackline.world.areas import filling
from trackline.world.areas.pattern import Pattern
from trackline.world.fence import Fence, Zone
from trackline.world.pieces import MIN_LINE_M

DEFAULT_SPACING_M = 10.0
_LEAST_RADIUS_M = 0.5
_SAME_M = 0.01
_CIRCLE_SIDES = 128
_CLOSED_SHARE = 0.1  # of its length; a route whose ends are this near is an outline


def origin_of(contents: Contents) -> tuple[float, float] | None:
    """The position nearest the middle. A median in space ignores both strays and the antimeridian."""
    if not (spots := list(contents.spots())):
        return None
    lat, lon = np.radians([each[:2] for each in spots]).T
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    offsets = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    middle = spots[int(offsets.round(9).argmin())]  # rounded, so that a tie falls alike on every machine
    return middle.lat, math.remainder(middle.lon, 360.0)


class Placed:
    def __init__(self, contents: Contents, frame: LocalFrame) -> None:
        self.contents, self._frame, self._spacing_m = contents, frame, contents.spacing_m
        self._areas = count(1)
        self.start = self._start()
        if self.start is None:
            self._drop_returns("the file's home is far away")
        self.points = [self._point(each) for step in contents.steps for each in spots_of(step)]
        self.zones = tuple(map(self._zone, contents.boundaries))

    def tasks(self, ground: Callable[[], filling.Ground], fence: Fence | None) -> tuple[Task, ...]:
        tasks: list[Task] = []
        if any(map(_is_return, self.contents.steps)):
            if fence is None and ground().chart is None:
                self._drop_returns("no chart or fence shows that the file's home is afloat")
            else:
                self.contents.note("Return to launch goes to the file's home, wherever the boat was launched")
        if (outline := self._outline_to_cover(fence)) is not None:
            with next(self.contents.spots()).place.blamed():
                return (self._covered(outline, DrawnArea(()), ground()),)
        for _, group in groupby(self.contents.steps, _kind):
            steps = list(group)
            with next(iter(spots_of(steps[0]) or self.contents.spots())).place.blamed():
                tasks += self._tasks_of(steps, ground)
        return tuple(tasks)

    def _drop_returns(self, why: str) -> None:
        contents = self.contents
        for step in filter(_is_return, contents.steps):
            what = f"return to launch, since {why}; `trackline mission return` brings the boat back"
            contents.skip(what, spots_of(step)[0].place)
        contents.steps = [step for step in contents.steps if not _is_return(step)]

    def _tasks_of(self, steps: list[Step], ground: Callable[[], filling.Ground]) -> Iterator[Task]:
        """Lines that follow one another are one survey, and plain waypoints one route."""
        if lines := [leg for step in steps if isinstance(step, Lines) for leg in self._legs(step)]:
            yield Survey(tuple(line for _, line in lines), tuple(label for label, _ in lines))
        if _kind(steps[0]) is Waypoints:
            points = _spaced([self._point(each) for step in steps for each in spots_of(step)], _SAME_M)
            yield Waypoints(tuple(points)) if len(points) > 1 else GoTo(*points[0])
            return
        for step in steps:
            if isinstance(step, DrawnArea):
                with spots_of(step)[0].place.blamed():
                    yield self._covered(self._region(step.shapes), step, ground())
            elif isinstance(step, Visit):
                yield from self._stop(step)

    def _stop(self, visit: Visit) -> Iterator[Task]:
        point = None if visit.spot is None else self._point(visit.spot)
        if point is not None and visit.radius_m:
            yield GoTo(*point, max(visit.radius_m, _LEAST_RADIUS_M))
        if visit.hold_s:
            yield Hold(visit.hold_s, point)

    def _legs(self, lines: Lines) -> Iterator[tuple[Label, Segment]]:
        """The legs of a bent line are called NAME/1, NAME/2 and so on."""
        for name, chain in lines.named():
            points = _spaced(list(map(self._point, chain)), MIN_LINE_M)
            if len(points) < 2:
                self.contents.skip(f"a line shorter than {MIN_LINE_M} m", chain[0].place)
            for leg, (start, end) in enumerate(pairwise(points), 1):
                suffix = f"/{leg}" if name and len(points) > 2 else ""
                yield Label(name=name[: MAX_NAME - len(suffix)] + suffix), Segment(*start, *end)

    def _outline_to_cover(self, fence: Fence | None) -> shapely.Geometry | None:
        """A spacing asks for lines. With no area to put them in, they fill a lone fence or a closed route."""
        steps = self.contents.steps
        if self._spacing_m is None or any(isinstance(step, DrawnArea) for step in steps):
            return None
        if not steps and fence is not None and any(zone.is_inclusion for zone in self.zones):
            self.contents.note("The water inside the fence is surveyed")
            return fence.outline
        if len(steps) > 2 and all(_kind(step) is Waypoints for step in steps):
            points = [self._point(each) for step in steps for each in spots_of(step)]
            route = shapely.LineString(points)
            if math.dist(points[0], points[-1]) <= _CLOSED_SHARE * route.length:
                self.contents.note(
                    "The water inside the closed route is surveyed, and the route is not sailed"
                )
                return shapely.make_valid(shapely.Polygon(points)).buffer(0.0)
        self.contents.note("There is no area, so the spacing given is not used")
        return None

    def _covered(self, outline: shapely.Geometry, given: DrawnArea, ground: filling.Ground) -> Survey:
        spacing_m = self._spacing_m or given.spacing_m
        if spacing_m is None:
            self.contents.note(f"Lines in an area are {DEFAULT_SPACING_M:g} m apart; --spacing changes that")
        direction = None if given.bearing_deg is None else from_compass(given.bearing_deg)
        pattern = Pattern(spacing_m or DEFAULT_SPACING_M, direction=direction)
        layout = filling.lay_out(filling.Area(outline, pattern), ground)
        self.contents.note(f"The file's area {next(self._areas)}: {'; '.join(layout.notes)}")
        if given.shapes and layout.left_out:
            self.contents.skip(layout.left_out, spots_of(given)[0].place)
        return Survey(layout.all_lines)

    def _zone(self, boundary: Boundary) -> Zone:
        if boundary.centre is None:
            return Zone(self._region(boundary.shapes), boundary.is_inclusion)
        centre, radius_m = self._point(boundary.centre), boundary.radius_m
        if not 0 < radius_m <= MAX_RANGE_M:
            raise boundary.centre.place.error(f"a fence's radius cannot be {radius_m:g} m")
        # The polygon errs towards less water: inside a circle to keep in, and round one to keep out of.
        reach_m = radius_m if boundary.is_inclusion else radius_m / math.cos(math.pi / _CIRCLE_SIDES)
        shape = shapely.Point(centre).buffer(reach_m, quad_segs=_CIRCLE_SIDES // 4)
        return Zone(shape, boundary.is_inclusion, (*centre, radius_m))

    def _region(self, shapes: tuple[Shape, ...]) -> shapely.Geometry:
        polygons = list(map(self._polygon, shapes))
        if len(polygons) == 1:
            return polygons[0]
        # Parts that were cut at the antimeridian meet only to within rounding.
        grown = shapely.union_all([polygon.buffer(_SAME_M, join_style="mitre") for polygon in polygons])
        return grown.buffer(-_SAME_M, join_style="mitre")

    def _polygon(self, shape: Shape) -> shapely.Polygon:
        outline, *holes = rings = [list(map(self._point, ring)) for ring in shape]
        if any(len(set(ring)) < 3 for ring in rings):
            raise shape[0][0].place.error("an outline needs at least three different positions")
        if not (polygon := shapely.Polygon(outline, holes)).is_valid:
            raise shape[0][0].place.error("the outline crosses itself or its holes, or has no area")
        return polygon

    def _start(self) -> Point | None:
        """Ground stations keep the home of some earlier site, which is no reason to refuse the mission."""
        if (start := self.contents.start) is None:
            return None
        if (point := self._near(start.lat, start.lon)) is None:
            self.contents.skip(f"starting at home, which is {self._why_far(start)}", start.place)
        return point

    def _point(self, spot: Coordinate) -> Point:
        if (point := self._near(spot.lat, spot.lon)) is None:
            raise spot.place.error(f"lat {spot.lat:.8g}, lon {spot.lon:.8g} is {self._why_far(spot)}")
        return point

    def _near(self, lat: float, lon: float) -> Point | None:
        x, y = self._frame.to_map(lat, lon)
        return (float(x), float(y)) if abs(x) <= MAX_RANGE_M and abs(y) <= MAX_RANGE_M else None

    def _why_far(self, spot: Coordinate) -> str:
        lat, lon, frame = spot.lat, spot.lon, self._frame
        origin = f"lat {frame.latitude_deg:.4f}, lon {frame.longitude_deg:.4f}"
        far = f"over {MAX_RANGE_M / 1000:.0f} km from {origin}"
        if self._near(lon, lat):
            return f"{far}; latitude and longitude look swapped"
        if self._near(-lat, lon) or self._near(lat, -lon) or self._near(-lat, -lon):
            return f"{far}; a sign or a hemisphere looks wrong"
        return far


def _is_return(step: Step) -> bool:
    return isinstance(step, Visit) and step.is_return


def _kind(step: Step) -> type:
    is_plain = isinstance(step, Visit) and not step.hold_s and not step.radius_m
    return Waypoints if is_plain else type(step)


def _spaced(points: list[Point], least_m: float) -> list[Point]:
    kept = points[:1]
    for point in points[1:]:
        if math.dist(kept[-1], point) >= least_m:
            kept.append(point)
    return kept
