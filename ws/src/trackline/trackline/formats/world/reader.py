"""A whole world file, turned into the map frame."""

import math
from functools import partial
from pathlib import Path

import shapely

from trackline.formats import bundled
from trackline.formats.drafting.draft import Draft, counted
from trackline.formats.drafting.extras import Extras
from trackline.formats.drafting.layers import changes_in, resolve
from trackline.formats.missions.placing import Placed, origin_of
from trackline.formats.syntax.text import Place
from trackline.formats.syntax.yaml_document import Document
from trackline.formats.vessel_file import read_vessel
from trackline.formats.world.area import laid_out, places_in
from trackline.formats.world.chart import needed_bounds, read_chart
from trackline.formats.world.flows import Current, read_current, read_wind
from trackline.formats.world.mission import read_mission, whole_fence, with_mission
from trackline.formats.world.places import Places, Position, Start
from trackline.formats.world.schema import World
from trackline.formats.world.tasks import read_task
from trackline.formats.world.team import read_team, with_team
from trackline.formats.world.traffic import read_contacts, read_traffic
from trackline.geometry.angles import from_compass
from trackline.geometry.outlines import Bounds, Point
from trackline.scenario import Conditions
from trackline.tasks.mission import Mission
from trackline.world.areas.filling import Ground
from trackline.world.chart import Chart
from trackline.world.currents.flow import Flow
from trackline.world.fence import Fence

_LEAST_SPARE_M = 2000.0


def read_world(document: Document, extras: Extras) -> Draft:
    path, world = document.path, document.validated(World)
    if world.boats and world.start:
        raise document.place("start").error("with `boats`, each boat has a start of its own")
    if world.boats:
        world = world.model_copy(update={"start": world.boats[0].start})
    contents = read_mission(document, world.mission, extras)
    places = Places(document, _origin(world) or origin_of(contents))
    placed = Placed(contents, places.frame)
    vessel_file = _vessel_file(places, world, extras)
    vessel, changes = read_vessel(vessel_file)
    changes += changes_in(document, world.settings)
    given = [read_task(places, task, "tasks", index) for index, task in enumerate(world.tasks or ())]
    work, ends = placed.points + places_in(given), _ends(places, world, placed)
    team = read_team(places, world.boats or [], [one.name for one in world.contacts or () if one.name])
    work += [point for boat in team for point in ((boat.x, boat.y), *places_in(boat.tasks))]
    own_fence = Fence(places.polygon(world.fence, "fence")) if world.fence else None
    fence = whole_fence(placed, own_fence, work + ends, places.at("mission"))
    needed, charts = needed_bounds(work, ends, fence, vessel), [Path(extras.chart)] if extras.chart else []
    with places.at("chart").blamed():
        loaded = read_chart(places, world.chart, vessel, needed, charts)
    chart, depths = (loaded.chart, loaded.depths) if loaded else (None, None)

    def ground() -> Ground:
        return Ground(vessel, resolve(changes).planner, chart, fence, depths)

    own_tasks, skipped, notes = laid_out(places, given, ground)
    tasks = placed.tasks(ground, fence) + own_tasks
    area, is_charted = _area(chart, fence, work + ends), chart is not None
    forecast = read_current(places, world.forecast, area, "forecast", is_charted) if world.forecast else None
    current = forecast if world.current == world.forecast else None  # a file is read only once
    current = current or read_current(places, world.current or Current(), area, "current", is_charted)
    draft = Draft(
        name=world.name or path.stem,
        frame=places.frame,
        chart=chart,
        vessel=vessel,
        vessel_file=vessel_file,
        changes=changes,
        mission=Mission(tasks, world.time_limit_s or math.inf) if tasks else None,
        conditions=_conditions(places, world, current) if world.start or world.mission else None,
        start_place=places.at("start"),
        fence=fence,
        home=_home(places, world.home, chart, fence) if world.home else None,
        traffic=partial(read_traffic, places, world.traffic, world.contacts or []),
        forecast=forecast,
        drawn=counted(given, int(own_fence is not None)),
        skipped=skipped,
        notes=(*(loaded.described if loaded else ()), *notes),
        start_is_free=world.start is None,
    )
    draft = with_mission(draft, placed)
    return with_team(draft, places, team, world.time_limit_s or math.inf) if team else draft


def _vessel_file(places: Places, world: World, extras: Extras) -> Path:
    with (Place("--vessel") if extras.vessel else places.at("vessel")).blamed():
        folder = Path() if extras.vessel else places.path.parent
        return bundled.find("vessel", extras.vessel or world.vessel, folder)


def _origin(world: World) -> tuple[float, float] | None:
    for position in (world.origin, world.start):
        if position is not None and position.lat is not None and position.lon is not None:
            return position.lat, position.lon
    return None


def _ends(places: Places, world: World, placed: Placed) -> list[Point]:
    ends = [places.point(end, key) for key, end in (("start", world.start), ("home", world.home)) if end]
    return [*ends, placed.start] if placed.start and not world.start else ends


def _home(places: Places, position: Position, chart: Chart | None, fence: Fence | None) -> Point:
    home = places.point(position, "home")
    if chart is not None and chart.is_land(*home):
        raise places.at("home").error("home is on land, or outside the chart")
    if fence is not None and not fence.contains(*home):
        raise places.at("home").error("home is outside the fence")
    return home


def _conditions(places: Places, world: World, current: Flow) -> Conditions:
    start = world.start or Start(x=0.0, y=0.0, heading_deg=0.0)  # until one is chosen
    return Conditions(
        *places.point(start, "start"),
        yaw=from_compass(start.heading_deg),
        speed=start.speed_mps,
        current=current,
        wind=read_wind(world.wind),
        contacts=read_contacts(places, world.contacts or []),
    )


def _area(chart: Chart | None, fence: Fence | None, points: list[Point]) -> Bounds:
    """Where the boat may come to need the current."""
    if chart is not None:
        return chart.bounds
    if fence is not None:
        return tuple(fence.outline.bounds)
    box = shapely.MultiPoint(points or [(0.0, 0.0)]).envelope
    return tuple(box.buffer(max(0.25 * box.length, _LEAST_SPARE_M)).bounds)
