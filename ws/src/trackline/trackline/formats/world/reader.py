"""A whole world file, turned into the map frame."""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import shapely

from trackline.formats import bundled
from trackline.formats.draft import Draft, counted
from trackline.formats.layers import changes_in, resolve
from trackline.formats.vessel_file import read_vessel
from trackline.formats.world.area import laid_out, places_in
from trackline.formats.world.chart import needed_bounds, read_chart
from trackline.formats.world.flows import Current, read_current, read_wind
from trackline.formats.world.places import Bounds, Places, Position
from trackline.formats.world.schema import VERSION, Start, World
from trackline.formats.world.tasks import read_task
from trackline.formats.world.traffic import read_contacts, read_traffic
from trackline.formats.yaml_document import Document
from trackline.geometry.angles import from_compass
from trackline.scenario import Conditions
from trackline.world.area import Ground
from trackline.world.chart import Chart
from trackline.world.flow import Flow
from trackline.world.mission import Mission, Task
from trackline.world.waters import Fence, Point

_LEAST_SPARE_M = 2000.0


def read_world(path: Path, charts: Sequence[Path] = ()) -> Draft:
    """`charts` replace any chart files that the world names."""
    document = Document(path, VERSION)
    world = document.validated(World)
    places = Places(document, _origin(world))
    with places.at("vessel").blamed():
        vessel, changes = read_vessel(bundled.find("vessel", world.vessel, path.parent))
    changes += changes_in(document, world.settings)
    given = [read_task(places, task, "tasks", index) for index, task in enumerate(world.tasks or ())]
    fence = Fence(places.polygon(world.fence, "fence")) if world.fence else None
    needed = needed_bounds(places_in(given), _ends(places, world), fence, vessel)
    with places.at("chart").blamed():
        loaded = read_chart(places, world.chart, vessel, needed, charts)
    chart, depths = (loaded.chart, loaded.depths) if loaded else (None, None)
    tasks, notes = laid_out(
        places, given, lambda: Ground(vessel, resolve(changes).planner, chart, fence, depths)
    )
    area, is_charted = _area(places, world, chart, fence, tasks), chart is not None
    forecast = read_current(places, world.forecast, area, "forecast", is_charted) if world.forecast else None
    current = forecast if world.current == world.forecast else None  # a file is read only once
    current = current or read_current(places, world.current or Current(), area, "current", is_charted)
    return Draft(
        name=world.name or path.stem,
        frame=places.frame,
        chart=chart,
        vessel=vessel,
        changes=changes,
        mission=Mission(tasks, world.time_limit_s or math.inf) if tasks else None,
        conditions=_conditions(places, world, world.start, current) if world.start else None,
        start_place=places.at("start"),
        fence=fence,
        home=_home(places, world.home, chart, fence) if world.home else None,
        traffic=partial(read_traffic, places, world.traffic, world.contacts or []),
        forecast=forecast,
        drawn=counted(given, int(fence is not None)),
        notes=(*(loaded.described if loaded else ()), *notes),
    )


def _origin(world: World) -> tuple[float, float] | None:
    for position in (world.origin, world.start):
        if position is not None and position.lat is not None and position.lon is not None:
            return position.lat, position.lon
    return None


def _ends(places: Places, world: World) -> list[Point]:
    return [places.point(end, key) for key, end in (("start", world.start), ("home", world.home)) if end]


def _home(places: Places, position: Position, chart: Chart | None, fence: Fence | None) -> Point:
    home = places.point(position, "home")
    if chart is not None and chart.is_land(*home):
        raise places.at("home").error("home is on land, or outside the chart")
    if fence is not None and not fence.contains(*home):
        raise places.at("home").error("home is outside the fence")
    return home


def _conditions(places: Places, world: World, start: Start, current: Flow) -> Conditions:
    return Conditions(
        *places.point(start, "start"),
        yaw=from_compass(start.heading_deg),
        speed=start.speed_mps,
        current=current,
        wind=read_wind(world.wind),
        contacts=read_contacts(places, world.contacts or []),
    )


def _area(
    places: Places, world: World, chart: Chart | None, fence: Fence | None, tasks: tuple[Task, ...]
) -> Bounds:
    """Where the boat may come to need the current."""
    if chart is not None:
        return chart.bounds
    if fence is not None:
        return tuple(fence.outline.bounds)
    points = _ends(places, world) + places_in(tasks)
    box = shapely.MultiPoint(points or [(0.0, 0.0)]).envelope
    return tuple(box.buffer(max(0.25 * box.length, _LEAST_SPARE_M)).bounds)
