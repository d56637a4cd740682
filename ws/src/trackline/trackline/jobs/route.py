"""From a forecast and two positions to a planned trip, reading no more of the forecast than it takes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
from pyproj import Geod

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.evaluation.route.report import Trip
from trackline.formats.forecast.patch import Patch
from trackline.formats.forecast.reader import Forecast
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.frame import LocalFrame
from trackline.geometry.outlines import Bounds
from trackline.geometry.polyline import leg_lengths
from trackline.planning.eesto.planner import Effort, NoRouteError, plan_route
from trackline.planning.eesto.route import Passage, Route, straight_line
from trackline.vessel.power import SMALL_BOAT, PowerLaw
from trackline.vessel.power_fit import power_law_of
from trackline.world.chart import Chart

MIN_DISTANCE_M, MAX_DISTANCE_M = 1.0, 1_000_000.0
_REACHES = (0.5, 1.5, 4.0, 12.0)  # of the distance, beyond the ends; wider only if there is no route
_MAX_REACH_M = 750_000.0  # the map frame's scale is 1.4% out at the edge of the largest area
_SLOW_SHARE = 0.15  # of top speed: sets how much of the forecast's time is read at first
_TRACE_POINTS = 1000
_SAMPLES = (32, 2000)  # to a leg, when its speed is checked: the fewest and the most
_TRIES, _SLOWER = 4, 0.995


@dataclass(frozen=True)
class Request:
    start: tuple[float, float]  # latitude and longitude
    goal: tuple[float, float]
    depart: datetime | None = None
    arrive_by: datetime | None = None
    power: PowerLaw = SMALL_BOAT
    battery_wh: float = math.inf
    margin_m: float = 30.0
    effort: Effort | None = None
    seed: int = 0


def power_of(name_or_path: str | None) -> tuple[PowerLaw, float]:
    """With the watt-hours that the boat carries."""
    if name_or_path is None:
        return SMALL_BOAT, math.inf
    vessel, _ = load_vessel(name_or_path)
    return power_law_of(vessel), vessel.battery_wh


def plan_trip(forecast: Forecast, source: str, request: Request) -> Trip:
    frame, distance_m = _frame(request)
    depart_s = forecast.seconds(request.depart)
    for name, place in (("start", request.start), ("goal", request.goal)):
        forecast.current(*place, depart_s, f"the {name}")
    # A forecast that holds at every time is counted from the departure.
    epoch = (request.depart if forecast.steady else None) or forecast.start
    deadline_s = _deadline(request, epoch, depart_s)
    start, goal = frame.to_map(*request.start), frame.to_map(*request.goal)
    last_s = depart_s + distance_m / (_SLOW_SHARE * request.power.top_speed_mps)
    areas = list(_areas(start, goal, request.margin_m))
    while True:
        patch = forecast.patch(frame, areas[0], depart_s, last_s)
        assert patch is not None  # both ends are in the forecast
        chart, field = patch.chart(areas[0]), patch.field(areas[0])
        # A corner of the forecast's land can reach part way into a cell that the chart has as water.
        margin_m = max(request.margin_m, chart.cell_m)
        _open_ends(chart, start, goal)
        passage = Passage(start, goal, field, request.power, chart.field, depart_s, deadline_s, margin_m)
        try:
            route = sailable_route(passage, patch, request)
        except NoRouteError:
            whole = ((patch.places >= areas[0][:2]) & (patch.places <= areas[0][2:])).all()
            if whole or not (areas := areas[1:]):
                raise
            continue
        line = straight_line(passage)
        arrive_s = max(each.waypoints[-1, 2] for each in (route, line) if each)
        if arrive_s <= patch.times[-1] or patch.times[-1] == forecast.times[-1]:
            break
        last_s = 2 * arrive_s - depart_s
    warnings = list(_warnings(forecast, patch, route))
    if route.energy_j / 3600 > request.battery_wh:
        warnings.append(
            f"the trip takes more energy than the {request.battery_wh:,g} Wh that the boat carries"
        )
    return Trip(source, frame, epoch, passage, chart, patch.outline, route, line, forecast.decided, warnings)


def sailable_route(passage: Passage, patch: Patch, request: Request) -> Route:
    """The planner's currents are resampled, which can hide a narrow race, so the forecast's own decide."""
    power = passage.power
    for _ in range(_TRIES):
        route = plan_route(replace(passage, power=power), np.random.default_rng(request.seed), request.effort)
        speeds = _water_speeds(route, patch)
        if (excess_mps := float(speeds.max()) - passage.power.top_speed_mps) <= 0.0:
            return replace(route, water_speeds=speeds)
        if (limit_mps := float(route.water_speeds[speeds.argmax()]) - excess_mps) <= 0.0:
            break
        power = power._replace(top_speed_mps=_SLOWER * limit_mps)
    raise NoRouteError(f"no route was found that stems the current at {passage.power.top_speed_mps:.2f} m/s")


def _water_speeds(route: Route, patch: Patch) -> Floats:
    """The greatest on each leg."""
    count = int(np.clip(8 * leg_lengths(route.waypoints).max() / patch.cell_m, *_SAMPLES))
    points = np.linspace(route.waypoints[:-1], route.waypoints[1:], count).reshape(-1, 3)
    legs = np.diff(route.waypoints, axis=0)
    currents = patch.along(points[:, :2], points[:, 2]).reshape(count, -1, 2)
    return np.asarray(np.linalg.norm(legs[:, :2] / legs[:, 2:] - currents, axis=-1).max(axis=0))


def _frame(request: Request) -> tuple[LocalFrame, float]:
    """Centred half way, with the distance between the ends."""
    earth = Geod(ellps="WGS84")
    bearing, _, distance_m = earth.inv(*request.start[::-1], *request.goal[::-1])
    if not MIN_DISTANCE_M <= distance_m <= MAX_DISTANCE_M:
        limits = f"{MIN_DISTANCE_M:g} m to {MAX_DISTANCE_M / 1000:,g} km"
        raise InputError(f"--from and --to are {distance_m / 1000:,.3f} km apart; a route spans {limits}")
    longitude, latitude, _ = earth.fwd(request.start[1], request.start[0], bearing, distance_m / 2)
    return LocalFrame(latitude, longitude), distance_m


def _deadline(request: Request, epoch: datetime | None, depart_s: float) -> float:
    if request.arrive_by is None:
        return math.inf
    if epoch is None:
        raise InputError("it has no dates, so --arrive-by needs --depart")
    if (deadline_s := (request.arrive_by - epoch).total_seconds()) <= depart_s:
        raise InputError("--arrive-by must be after the departure")
    return deadline_s


def _areas(start: tuple[float, float], goal: tuple[float, float], margin_m: float) -> Iterator[Bounds]:
    (west, east), (south, north) = sorted((start[0], goal[0])), sorted((start[1], goal[1]))
    for reach in sorted(
        {min(share * math.dist(start, goal) + 2 * margin_m, _MAX_REACH_M) for share in _REACHES}
    ):
        yield west - reach, south - reach, east + reach, north + reach


def _open_ends(chart: Chart, *ends: tuple[float, float]) -> None:
    """The forecast has both ends on water, but the chart rounds its land outward and may cover one."""
    for x, y in ends:
        chart.land[int((y - chart.south) / chart.cell_m), int((x - chart.west) / chart.cell_m)] = False


def _warnings(forecast: Forecast, patch: Patch, route: Route) -> Iterator[str]:
    depart_s, arrive_s = route.waypoints[[0, -1], 2]
    if forecast.steady:
        yield "the forecast has one time step, and its currents are taken to hold for the whole trip"
    elif arrive_s > forecast.times[-1]:
        yield (
            f"the trip outlasts the forecast by {(arrive_s - forecast.times[-1]) / 3600:.1f} h; "
            f"after {forecast.stamp(forecast.times[-1])} its last currents are taken to hold"
        )
    times = np.linspace(depart_s, arrive_s, _TRACE_POINTS)
    points = np.array([route.position(t) for t in times])
    yield from patch.doubts(points, times, "the trip")
    index = patch.locate(points)
    if (np.minimum(index, np.array(patch.land.shape) - 1 - index) < 0.25).any():
        yield "the route runs along the edge of the forecast and is held inside it; a wider one may do better"
    if not forecast.knows_land:
        yield "the forecast does not say where land is, so the route may cross it"
