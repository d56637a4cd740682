"""Trackline's own YAML worlds, turned into the map frame."""

import math
from dataclasses import replace
from pathlib import Path

import shapely

from trackline.errors import InputError
from trackline.formats import bundled
from trackline.formats import world_schema as schema
from trackline.formats.draft import DEFAULT_ORIGIN, Draft
from trackline.formats.grid_map import read_map
from trackline.formats.layers import changes_in
from trackline.formats.raster import circle, rasterise
from trackline.formats.text import beside, quoted
from trackline.formats.vessel_file import read_vessel
from trackline.formats.yaml_document import Document
from trackline.geometry.angles import from_compass
from trackline.geometry.frame import LocalFrame
from trackline.geometry.segment import Segment
from trackline.scenario import Conditions, LoggedTraffic
from trackline.settings import Settings
from trackline.world.chart import Chart
from trackline.world.contact import Contact
from trackline.world.flow import Eddy, Flow, Gridded
from trackline.world.mission import MAX_RANGE_M, GoTo, Hold, Mission, Survey, Task, Transit, check_line
from trackline.world.waters import Fence, Point

_Bounds = tuple[float, float, float, float]
_LEAST_SPARE_M = 2000.0


def read_world(path: Path) -> Draft:
    return _Reader(Document(path, schema.VERSION)).draft()


class _Reader:
    """Methods take the keys that lead to their part of the file, so that a fault can name its line."""

    def __init__(self, document: Document) -> None:
        self._document, self._place = document, document.place
        self._world = document.validated(schema.World)
        self._origin = _origin(self._world)
        self._frame = LocalFrame(*(self._origin or DEFAULT_ORIGIN))

    def draft(self) -> Draft:
        world, path = self._world, self._document.path
        with self._place("vessel").blamed():
            vessel, changes = read_vessel(bundled.find("vessel", world.vessel, path.parent))
        tasks = tuple(self._task(task, "tasks", index) for index, task in enumerate(world.tasks or ()))
        with self._place("chart").blamed():
            chart = self._chart(world.chart) if world.chart else None
        fence = Fence(self._polygon(world.fence, "fence")) if world.fence else None
        area = self._area(chart, fence, tasks)
        forecast = self._current(world.forecast, area, "forecast") if world.forecast else None
        current = forecast if world.current == world.forecast else None  # a file is read only once
        current = current or self._current(world.current or schema.Current(), area, "current")
        conditions = self._conditions(world.start, current) if world.start else None
        return Draft(
            name=world.name or path.stem,
            frame=self._frame,
            chart=chart,
            vessel=vessel,
            changes=[*changes, *changes_in(self._document, world.settings)],
            mission=Mission(tasks, world.time_limit_s or math.inf) if tasks else None,
            conditions=conditions,
            start_place=self._place("start"),
            fence=fence,
            home=self._home(world.home, chart, fence) if world.home else None,
            traffic=self._traffic,
            forecast=forecast,
        )

    def _point(self, position: schema.MaybePosition, *keys: str | int) -> tuple[float, float]:
        if position.lat is None or position.lon is None:
            return position.x or 0.0, position.y or 0.0
        if self._origin is None:
            raise self._place(*keys).error("lat and lon need an origin, or a start given in lat and lon")
        x, y = self._frame.to_map(position.lat, position.lon)
        if not (abs(x) <= MAX_RANGE_M and abs(y) <= MAX_RANGE_M):
            raise self._place(*keys).error(
                f"lat {position.lat:g}, lon {position.lon:g} is more than {MAX_RANGE_M / 1000:.0f} km from "
                "the origin; check their signs, and that they are not swapped"
            )
        return float(x), float(y)

    def _home(self, position: schema.Position, chart: Chart | None, fence: Fence | None) -> Point:
        home = self._point(position, "home")
        if chart is not None and chart.is_land(*home):
            raise self._place("home").error("home is on land, or outside the chart")
        if fence is not None and not fence.contains(*home):
            raise self._place("home").error("home is outside the fence")
        return home

    def _task(self, task: schema.Task, *keys: str | int) -> Task:
        with self._place(*keys).blamed():
            if task.goto:
                return GoTo(*self._point(task.goto, *keys), task.goto.radius_m)
            if task.transit:
                return Transit(
                    *self._point(task.transit, *keys), task.transit.radius_m, task.transit.deadline_s
                )
            if task.hold:
                return Hold(task.hold.duration_s, self._point(task.hold, *keys) if task.hold.given else None)
            lines = enumerate(task.survey.lines if task.survey else ())
            return Survey(tuple(self._line(line, *keys, "survey", "lines", index) for index, line in lines))

    def _line(self, line: schema.Line, *keys: str | int) -> Segment:
        segment = Segment(*self._point(line.start, *keys, "from"), *self._point(line.end, *keys, "to"))
        with self._place(*keys).blamed():
            check_line(segment)
        return segment

    def _conditions(self, start: schema.Start, current: Flow) -> Conditions:
        wind = self._world.wind
        return Conditions(
            *self._point(start, "start"),
            yaw=from_compass(start.heading_deg),
            speed=start.speed_mps,
            current=current,
            wind=Flow(*_velocity(wind.speed_mps, wind.from_deg + 180.0)) if wind else Flow(),
            contacts=self._contacts(),
        )

    def _area(self, chart: Chart | None, fence: Fence | None, tasks: tuple[Task, ...]) -> _Bounds:
        """Where the boat may come to need the current."""
        if chart is not None:
            return chart.bounds
        if fence is not None:
            return tuple(fence.outline.bounds)
        ends = {"start": self._world.start, "home": self._world.home}
        places = [self._point(end, key) for key, end in ends.items() if end]
        places += [place for task in tasks for place in _places(task)]
        box = shapely.MultiPoint(places or [(0.0, 0.0)]).envelope
        return tuple(box.buffer(max(0.25 * box.length, _LEAST_SPARE_M)).bounds)

    def _current(self, given: schema.Current, area: _Bounds, key: str) -> Flow:
        flow, tide = Flow(*_velocity(given.speed_mps, given.toward_deg or 0.0)), given.tide
        if tide is not None:
            peak = _velocity(tide.speed_mps, tide.toward_deg)
            flow = Flow(flow.east_mps, flow.north_mps, *peak, tide.period_s, tide.peak_at_s)
        eddies = tuple(
            Eddy(*self._point(eddy, key, "eddies", index), eddy.radius_m, eddy.speed_mps)
            for index, eddy in enumerate(given.eddies or ())
        )
        return replace(flow, eddies=eddies, grid=self._gridded(given, area, key))

    def _gridded(self, given: schema.Current, area: _Bounds, key: str) -> Gridded | None:
        if given.file is None:
            return None
        from trackline.formats.current_file import read_currents  # xarray is slow to import

        with self._place(key, "file").blamed():
            path, is_charted = beside(self._document.path, given.file), self._world.chart is not None
            return read_currents(path, given.start, given.read or {}, self._frame, area, is_charted)

    def _contacts(self) -> tuple[Contact, ...]:
        contacts: dict[str, Contact] = {}
        for index, given in enumerate(self._world.contacts or ()):
            name = given.name or f"contact {index + 1}"
            if name in contacts:
                raise self._place("contacts", index).error(f"two contacts are named {quoted(name)}")
            x, y = self._point(given, "contacts", index)
            course = from_compass(given.course_deg)
            contacts[name] = Contact(name, 0.0, x, y, course, given.speed_mps, given.width_m, given.length_m)
        return tuple(contacts.values())

    def _traffic(self, settings: Settings) -> LoggedTraffic:
        given = self._world.traffic
        if given is None:
            return LoggedTraffic()
        from trackline.formats.traffic_log import read_traffic  # pyais is slow to import

        with self._place("traffic").blamed():
            path = beside(self._document.path, given.log)
            return read_traffic(path, given.from_s, self._frame, settings.nmea.own_mmsi)

    def _chart(self, chart: schema.Chart) -> Chart:
        corner = self._point(chart.south_west, "chart", "south_west") if chart.south_west else (0.0, 0.0)
        if chart.map_file:
            with self._place("chart", "map_file").blamed():
                return read_map(beside(self._document.path, chart.map_file), *corner)
        if not (chart.south_west and chart.north_east and chart.cell_m):
            raise InputError("a chart needs either map_file, or south_west, north_east and cell_m")
        bounds = (*corner, *self._point(chart.north_east, "chart", "north_east"))
        land = [self._polygon(outline, "chart", "land", i) for i, outline in enumerate(chart.land or ())]
        for index, given in enumerate(chart.circles or ()):
            land.append(circle(*self._point(given, "chart", "circles", index), given.radius_m))
        water = self._polygon(chart.water, "chart", "water") if chart.water else None
        return rasterise(bounds, chart.cell_m, land, water)

    def _polygon(self, outline: list[schema.Position], *keys: str | int) -> shapely.Polygon:
        polygon = shapely.Polygon([self._point(point, *keys, index) for index, point in enumerate(outline)])
        if not polygon.is_valid:
            raise self._place(*keys).error("the outline crosses itself, or has no area")
        return polygon


def _origin(world: schema.World) -> tuple[float, float] | None:
    for position in (world.origin, world.start):
        if position is not None and position.lat is not None and position.lon is not None:
            return position.lat, position.lon
    return None


def _places(task: Task) -> list[Point]:
    if isinstance(task, Survey):
        return [end for line in task.lines for end in ((line.x0, line.y0), (line.x1, line.y1))]
    if isinstance(task, Hold):
        return [task.point] if task.point else []
    return [(task.x, task.y)]


def _velocity(speed: float, toward_deg: float) -> tuple[float, float]:
    direction = from_compass(toward_deg)
    return speed * math.cos(direction), speed * math.sin(direction)
