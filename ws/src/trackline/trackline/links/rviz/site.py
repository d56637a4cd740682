"""Pictures of what changes slowly: the site, the mission, the route and the current."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from trackline.compiled import Floats
from trackline.geometry import outlines
from trackline.geometry.angles import rotate
from trackline.geometry.outlines import Point
from trackline.links.rviz import shapes
from trackline.links.rviz.scene import Scene
from trackline.links.rviz.shapes import Shape, strip, strokes, text
from trackline.tasks.mission import Mark
from trackline.world.coverage import CoverageRule
from trackline.world.pieces import Gap, GapReason, Piece, split

_MAX_PIECES = 4000  # of each kind
_MAX_OUTLINE = 2000  # points
_MAX_LABELS = 50
_MAX_CIRCLES = 100
_ARROWS_ACROSS = 14
_LEAST_FIELD_PENS = 300
_STILL_MPS = 0.005


def site(scene: Scene, _now: float) -> Iterator[Shape]:
    chart, fence = scene.map.chart, scene.map.drawn_fence
    if chart is not None:
        west, south, east, north = chart.bounds
        middle = (west + east) / 2, (south + north) / 2
        yield strip(shapes.CHART_EDGE, outlines.rectangle(middle, 0.0, east - west, north - south))
    if fence is not None:
        rings = fence.rings[:_MAX_CIRCLES]
        for ring in rings:
            yield strip(shapes.FENCE, _thinned(scene, ring, 2 * _MAX_OUTLINE // len(rings)))
    for keep_out in scene.map.keep_outs:
        corners = (*keep_out.outline, keep_out.outline[0])
        yield strip(shapes.FENCE, _thinned(scene, corners, _MAX_OUTLINE // len(scene.map.keep_outs)))
        yield text(
            shapes.LABEL, keep_out.shape.representative_point().coords[0], f"keep out: {keep_out.name}"
        )
    if (home := scene.home) is not None:
        yield strip(shapes.HOME, outlines.circle(home, 4 * scene.pen_m))
        yield text(shapes.LABEL, (home[0], home[1] - 10 * scene.pen_m), "home")


def mission(scene: Scene, _now: float) -> Iterator[Shape]:
    surveyed, left, gaps = scene.survey
    whole = list(surveyed.pieces if surveyed else ())
    rule = CoverageRule.cautious(scene.site.settings.survey)
    wanted = whole if left is None else [piece for piece in left if rule.is_missed(piece)]
    done, _ = split(whole, [Gap(piece, GapReason.NOT_SAILED) for piece in wanted])
    to_sail, barred = split(wanted, gaps)
    yield _pieces(shapes.DONE, done)
    yield _pieces(shapes.LEFT, to_sail)
    yield _pieces(shapes.GAP, [gap.piece for gap in barred])
    if surveyed and len(whole) <= _MAX_LABELS:
        for line in whole:
            yield text(shapes.LABEL, line.segment.point(-8 * scene.pen_m), surveyed.line_title(line.line))
    if scene.mission is not None:
        variances = {} if scene.sampling is None else {scene.sampling.number: scene.sampling.variance}
        yield from _marks(scene, scene.mission.marks(scene.site.settings, variances))


def _pieces(style: shapes.Style, pieces: list[Piece]) -> Shape:
    longest = sorted(pieces, key=lambda piece: -piece.length)[:_MAX_PIECES]
    return strokes(style, ((p.segment.point(p.start_m), p.segment.point(p.end_m)) for p in longest))


def _marks(scene: Scene, by_task: dict[int, Mark]) -> Iterator[Shape]:
    """Where there are too many to draw, those still to come are drawn first."""
    in_hand = 0 if scene.status is None else scene.status.task
    marks = [by_task[task] for task in sorted(by_task, key=lambda task: task < in_hand)[:_MAX_LABELS]]
    circles = [(place, max(radius_m, 2 * scene.pen_m)) for mark in marks for place, radius_m in mark.circles]
    rims = (side for circle in circles[:_MAX_CIRCLES] for side in pairwise(outlines.circle(*circle)))
    yield strokes(shapes.PLACE, rims)
    for mark in marks:
        x, y = mark.line[0]
        yield strip(shapes.PLACE, _thinned(scene, mark.line, _MAX_OUTLINE // len(marks)))
        if mark.heading is not None:
            ahead = rotate(mark.radius_m + 10 * scene.pen_m, 0.0, mark.heading)
            yield strokes(shapes.PLACE, [outlines.arrow((x, y), *ahead)])
        yield text(shapes.LABEL, (x, y + mark.radius_m + 6 * scene.pen_m), mark.label)


def route(scene: Scene, _now: float) -> Iterator[Shape]:
    if scene.sampling is not None and scene.sampling.waypoints:
        yield strip(shapes.SAMPLING, _thinned(scene, scene.sampling.waypoints))
    if scene.route and scene.boat is not None and scene.boat.time_s < scene.route[-1].time_s:
        yield strip(shapes.ROUTE, _thinned(scene, ((point.x, point.y) for point in scene.route)))


def _thinned(scene: Scene, points: Iterable[Point], limit: int = _MAX_OUTLINE) -> list[Point]:
    table = np.array(list(points))
    if len(table) > limit:
        table = outlines.thinned(table, scene.pen_m / 4, limit)
    return [(x, y) for x, y in table.tolist()]


def current(scene: Scene, _now: float) -> Iterator[Shape]:
    """The current as the boat believes it to be now, over the water that it is working in."""
    forecast, model, boat = scene.site.forecast, scene.model, scene.boat
    if model is None or boat is None or (forecast is None and not model.samples):
        return
    from trackline.world.currents.belief import Belief

    places, spacing_m = _field_places(scene, (boat.x, boat.y))
    if not len(places):
        return
    velocity, _ = Belief(forecast, model).at(np.insert(places, 2, boat.time_s, axis=1))
    speeds = np.hypot(*velocity.T)
    if not speeds.max() > _STILL_MPS:
        return
    shafts = velocity * 0.7 * spacing_m / speeds.max()
    arrows = zip((places - shafts / 2).tolist(), shafts.tolist(), strict=True)
    yield strokes(shapes.CURRENT, (outlines.arrow(tail, *shaft) for tail, shaft in arrows))
    x, y = places[speeds.argmax()].tolist()
    yield text(shapes.LABEL, (x, y), f"{speeds.max():.2f} m/s")


def _field_places(scene: Scene, boat: Point) -> tuple[Floats, float]:
    """Rows of x and y, and their spacing. That is a power of two, so arrows stay put as the boat moves."""
    tasks = () if scene.mission is None else scene.mission.tasks
    points = [boat, *scene.trail.old[:1], *(place for task in tasks for place in task.places())]
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    side_m = max(1.2 * float((high - low).max()), _LEAST_FIELD_PENS * scene.pen_m)
    spacing_m = float(2.0 ** np.round(np.log2(side_m / _ARROWS_ACROSS)))
    steps = np.arange(-round(side_m / spacing_m / 2), round(side_m / spacing_m / 2) + 1)
    x, y = ((round(middle / spacing_m) + steps) * spacing_m for middle in ((low + high) / 2).tolist())
    chart = scene.map.chart
    wet = [(a, b) for a in x.tolist() for b in y.tolist() if chart is None or not chart.is_land(a, b)]
    return np.array(wet), spacing_m
