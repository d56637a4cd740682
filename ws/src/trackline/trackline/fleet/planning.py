"""From a fleet file and a forecast to a plan."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.fleet.fleet_file import Fleet, NamedVehicle
from trackline.fleet.plan import FleetPlan, PlannedVehicle
from trackline.fleet.sea import Sea, brisk_mps, levels_of, read_sea
from trackline.fleet.sga.credit import CELLS_PER_RADIUS
from trackline.fleet.sga.planner import plan_team
from trackline.fleet.sga.problem import DRY, END, HEADING, THRUST, Deployment, Vehicle, least_floor
from trackline.fleet.sga.rollout import T, X, Y, Z
from trackline.fleet.sga.team import Sortie
from trackline.fleet.worth import worth_of
from trackline.formats.forecast.choices import Overrides
from trackline.formats.forecast.reader import Forecast, open_forecast
from trackline.geometry.frame import MAX_RANGE_M
from trackline.world.chart import Chart

_PARTS = 3  # of each step of the search
_MARGIN_SHARE = 0.5  # that must be left; a plan may skirt the whole margin, and so always strays into it
_AROUND = np.append(0.0, np.exp(1j * np.linspace(0.0, math.tau, 8, endpoint=False)))
_MOST_STEPS = 4000  # in a rollout
_MOST_CELLS_A_STEP = 20  # of information; the work goes as the square of this


# A plan run again in shorter steps, on the forecast's own grid.
#
# The search uses resampled currents and long steps. Eddies magnify those small errors, over days, to more
# than a margin from land.
#
def rerun(sea: Sea, deployment: Deployment, sorties: Sequence[Sortie]) -> list[Floats]:
    """Each vehicle's track, as rows of time, x, y and depth."""
    steps = _PARTS * math.ceil(deployment.duration_s / deployment.step_s)
    times = np.linspace(0.0, deployment.duration_s, steps + 1)
    pairs = zip(deployment.vehicles, sorties, strict=True)
    tracks = np.stack([_in_still_water(*pair, times) for pair in pairs], axis=1)
    moves, middles = np.diff(tracks, axis=0), (tracks[1:] + tracks[:-1]) / 2
    for step, (move, middle) in enumerate(zip(moves, middles, strict=True)):
        here, thrust, seconds = tracks[step, :, X : Y + 1], move[:, X : Y + 1], move[:, [T]]
        half_way = here + (thrust + seconds * _current(sea, here, middle)) / 2
        tracks[step + 1, :, X : Y + 1] = here + thrust + seconds * _current(sea, half_way, middle)
    return list(tracks.swapaxes(0, 1))


def safe_for_s(sea: Sea, track: Floats, margin_m: float) -> float:
    """How long it keeps off land, the seabed and the forecast's edge. Infinite if it always does."""
    around = (track[:, X] + 1j * track[:, Y])[:, None] + _MARGIN_SHARE * margin_m * _AROUND
    index = _cells(sea, np.stack([around.real, around.imag], axis=-1))
    floor = np.where(sea.surface.covers(index), sea.deepest[sea.surface.nearest(index)], DRY)
    unsafe = np.flatnonzero(track[:, Z] > floor.min(axis=1) + 1e-3)  # the search's floor is single precision
    return float(track[max(unsafe[0] - 1, 0), T]) if unsafe.size else math.inf


def _in_still_water(vehicle: Vehicle, sortie: Sortie, times: Floats) -> Floats:
    """Its clock stops when its mission ends."""
    actions, ends = sortie.actions, np.append(0.0, sortie.actions[:, END])
    runs = vehicle.speed_mps * actions[:, THRUST] * np.exp(1j * actions[:, HEADING]) * np.diff(ends)
    places = np.interp(times, ends, np.append(0.0, np.cumsum(runs))) + complex(vehicle.x, vehicle.y)
    depths = np.interp(times, sortie.track[:, T], sortie.track[:, Z])
    return np.column_stack([np.minimum(times, ends[-1]), places.real, places.imag, depths])


def _current(sea: Sea, places: Floats, rows: Floats) -> Floats:
    """At those places, and at the times and depths of those rows of a track."""
    ocean = sea.ocean
    velocity, locate = (ocean.velocity, _nodes) if sea.velocity is None else (sea.velocity, _cells)
    step = np.interp(rows[:, T], ocean.times, np.arange(len(ocean.times)))
    level = np.interp(rows[:, Z], ocean.depths, np.arange(len(ocean.depths)))
    return _linear(velocity, np.column_stack([step, locate(sea, places), level]))


def _nodes(sea: Sea, places: Floats) -> Floats:
    return (places - (sea.ocean.west, sea.ocean.south))[..., ::-1] / sea.ocean.cell_m


def _cells(sea: Sea, places: Floats) -> Floats:
    return _linear(sea.index, _nodes(sea, places))


def _linear(pairs: NDArray[Any], index: Floats) -> Floats:
    where = np.moveaxis(index, -1, 0)
    return np.stack([map_coordinates(pairs[..., k], where, order=1, mode="nearest") for k in (0, 1)], -1)


@dataclass(frozen=True)
class Posed:
    fleet: Fleet
    source: str
    forecast: Forecast  # closed by now, so only what was decided about it is of use
    depart: datetime | None
    depart_s: float  # on the forecast's clock
    sea: Sea
    chart: Chart
    deployment: Deployment


def pose(fleet: Fleet, path: Path, overrides: Overrides, depart: datetime | None) -> Posed:
    """All bad input is refused here, before any planning."""
    if overrides.depth_m is not None:
        raise InputError("--read depth_m: a fleet reads every level; give min_depth_m in its file instead")
    given, duration_s = fleet.given, 3600 * fleet.given.duration_h
    with open_forecast(path, overrides) as forecast:
        depart_s = forecast.seconds(depart)
        for start, entrant in {entrant.start: entrant for entrant in reversed(fleet.entrants)}.items():
            forecast.current(*start, depart_s, f"{_named(entrant)} at")
        vehicles = tuple(
            _held_to(levels_of(forecast), each, given.seabed_margin_m) for each in fleet.entrants
        )
        span_s = depart_s, depart_s + duration_s
        sea = read_sea(forecast, fleet.frame, vehicles, span_s, given.land_margin_m, given.seabed_margin_m)
    for entrant, vehicle in zip(fleet.entrants, vehicles, strict=True):
        _check_start(sea, entrant, vehicle, given.land_margin_m)
    if forecast.start and not (forecast.steady and depart):
        depart = forecast.start + timedelta(seconds=depart_s)
    step_s = max(sea.step_s, duration_s / _MOST_STEPS)
    stride_m = step_s * (brisk_mps(sea.surface) + max(vehicle.speed_mps for vehicle in vehicles))
    chart = sea.surface.chart(sea.bounds)
    worth = worth_of(fleet, chart, stride_m / _MOST_CELLS_A_STEP)
    deployment = Deployment(sea.ocean, worth, vehicles, duration_s, step_s)
    return Posed(fleet, path.name, forecast, depart, depart_s, sea, chart, deployment)


def plan_fleet(posed: Posed, seed: int, progress: Callable[[float], None]) -> FleetPlan:
    fleet, forecast, sea, deployment = posed.fleet, posed.forecast, posed.sea, posed.deployment

    def judge(sorties: list[Sortie]) -> list[float]:
        return [
            safe_for_s(sea, track, fleet.given.land_margin_m) for track in rerun(sea, deployment, sorties)
        ]

    sorties = plan_team(deployment, np.random.default_rng(seed), fleet.given.actions, progress, judge)
    members = list(
        map(PlannedVehicle, (entrant.name for entrant in fleet.entrants), deployment.vehicles, sorties)
    )
    decided, depths = dict(forecast.decided), sea.ocean.depths
    if len(depths) > 1:
        decided["Depth"] = f"{len(depths)} of {len(forecast.depths)} levels, down to {depths[-1]:g} m"
    return FleetPlan(
        source=posed.source,
        frame=fleet.frame,
        depart=posed.depart,
        forecast_ends_s=math.inf if forecast.steady else float(forecast.times[-1] - posed.depart_s),
        deployment=deployment,
        members=members,
        chart=posed.chart,
        outline=sea.surface.outline,
        decided=decided,
        doubts=[*_about_forecast(posed, members), *_about_limits(posed, members)],
    )


def _named(entrant: NamedVehicle) -> str:
    return f"{entrant.name} ({entrant.place.source}, line {entrant.place.line})"


def _held_to(levels: Floats, entrant: NamedVehicle, clearance_m: float) -> Vehicle:
    """Kept to the depths at which the forecast has currents, and shows that there is water."""
    vehicle, top_m = entrant.vehicle, float(levels[0])
    bottom_m = max(float(levels[-1]) - clearance_m, top_m)
    low, high = max(vehicle.min_depth_m, top_m), min(vehicle.max_depth_m, bottom_m)
    if low > high:
        usable = f"{top_m:g} m" + f" to {bottom_m:g} m" * (bottom_m > top_m)
        raise InputError(f"its levels allow a depth of {usable}, which {_named(entrant)} cannot keep to")
    return vehicle._replace(min_depth_m=low, max_depth_m=high)


def _check_start(sea: Sea, entrant: NamedVehicle, vehicle: Vehicle, margin_m: float) -> None:
    floor_m = least_floor(sea.ocean, vehicle.x, vehicle.y, vehicle.x, vehicle.y)
    if floor_m < vehicle.min_depth_m:
        hazard = "land, or the forecast's edge" if floor_m < 0 else "water that is too shallow for it"
        raise entrant.place.error(
            f"{entrant.name} starts too near {hazard}; it keeps land_margin_m ({margin_m:g} m) away, "
            f"and up to {4 * sea.ocean.floor_cell_m:,.0f} m more on this forecast's grid"
        )


def _about_forecast(posed: Posed, members: list[PlannedVehicle]) -> Iterator[str]:
    surface, points = posed.sea.surface, np.concatenate([member.sortie.track for member in members])
    if posed.forecast.steady:
        yield "the forecast has one time step, and its currents are taken to hold for the whole plan"
    if not posed.forecast.knows_land:
        yield "the forecast does not say where land is, so a track may cross it"
    points = points[:: len(points) // 2000 + 1]
    yield from surface.doubts(points[:, [X, Y]], points[:, T] + posed.depart_s, "the plan")


def _about_limits(posed: Posed, members: list[PlannedVehicle]) -> Iterator[str]:
    fleet, deployment = posed.fleet, posed.deployment
    pairs = zip(fleet.entrants, deployment.vehicles, strict=True)
    if held_m := [used.max_depth_m for each, used in pairs if used.max_depth_m < each.vehicle.max_depth_m]:
        yield f"depth is held to {held_m[0]:g} m, since the forecast has no fixed levels that allow more"
    if deployment.ocean.cell_m > posed.sea.surface.cell_m:
        yield (
            f"the currents are thinned to one every {deployment.ocean.cell_m:,.0f} m, to fit in memory; "
            "a shorter or shallower plan keeps more"
        )
    if deployment.step_s > 2 * posed.sea.step_s:
        yield f"steps of {deployment.step_s:,.0f} s are too long for this forecast; shorten the plan"
    if (radius_m := CELLS_PER_RADIUS * deployment.worth.cell_m) > 1.001 * fleet.given.radius_m:
        yield f"radius_m is raised to {radius_m:,.0f} m, the least that can be used for a plan of this size"
    furthest_m = max(np.abs(member.sortie.track[:, [X, Y]]).max() for member in members)
    if fleet.given.raster and furthest_m + radius_m > 0.9 * MAX_RANGE_M:
        yield f"the raster is read only within {MAX_RANGE_M / 1000:g} km of the first vehicle's start"
