"""Routes under way, through the current as it is now known. Slow to import."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.geometry.frame import MAX_RANGE_M
from trackline.messages import RoutePoint, RouteRequest, RouteResult
from trackline.planning.eesto.planner import Effort, NoRouteError, plan_route
from trackline.planning.eesto.route import Passage, Route, appraise
from trackline.settings import Acceptance, Settings
from trackline.vessel.description import Vessel
from trackline.vessel.power import PowerLaw
from trackline.vessel.power_fit import power_law_of
from trackline.world.chart import Chart, field_of
from trackline.world.currents.belief import Belief
from trackline.world.currents.flow import Flow
from trackline.world.currents.model import CurrentModel, untaught
from trackline.world.site_map import SiteMap

_DIFFERENT = 0.05  # Hellinger distance
_SURE = 1.0  # standard deviations of the saving
_ROLLOUTS = 100
_COMPARED = np.linspace(0.0, 1.0, 17)  # shares of each route's time
_REACH = 0.5  # of the distance, beyond the ends
_SLOW_SHARE = 0.15  # of top speed: sets how far ahead the current is worked out
_SHORTEST_LEG_M = 10.0
_SHORTEST_M = 1.0
_HASTE = 1e4  # times the hotel load, which makes the cheapest route the quickest
_MAX_POINTS = 1000
_REPLANNING = Effort(starts=2, iterations=8, sweeps=25)  # the route in hand, and one fresh start


# Whether a new route should replace the one in hand: the five tests of Jones, section 4.2.2.
def accepts(
    test: Acceptance, new: Route, old: Route, belief: Belief, power: PowerLaw, rng: np.random.Generator
) -> bool:
    """Both routes must have been costed in the belief's mean."""
    is_cheaper = new.energy_j < old.energy_j  # the thesis prints this inequality backwards
    match test:
        case "always":
            return True
        case "difference":
            return _difference(new, old, belief) > _DIFFERENT
        case "projected":
            return is_cheaper
        case "combined":
            return is_cheaper and _difference(new, old, belief) > _DIFFERENT
        case "sampled":
            new_j, old_j = rollouts((new, old), belief, power, rng)
            return bool((old_j - new_j).mean() > _SURE * (old_j - new_j).std())


def hellinger(a: tuple[Floats, Floats], b: tuple[Floats, Floats]) -> Floats:
    """Between round normal distributions in the plane, each given as its means and its variances."""
    total = a[1] + b[1] + 1e-12
    overlap = 2.0 * np.sqrt(a[1] * b[1]) / total * np.exp(-((a[0] - b[0]) ** 2).sum(axis=1) / (4.0 * total))
    return np.asarray(np.sqrt(np.maximum(1.0 - overlap, 0.0)))


def rollouts(
    routes: Sequence[Route], belief: Belief, power: PowerLaw, rng: np.random.Generator
) -> list[Floats]:
    """Each route's energy in each of the same drawn currents."""
    middles = [(route.waypoints[1:] + route.waypoints[:-1]) / 2 for route in routes]
    mean, draws = belief.draws(np.vstack(middles), _ROLLOUTS, rng)
    currents = np.split(np.vstack([mean[None], draws]), np.cumsum(list(map(len, middles)))[:-1], axis=1)
    energies = []
    for route, current in zip(routes, currents, strict=True):
        legs = np.diff(route.waypoints, axis=0)
        speeds = np.linalg.norm(legs[:, :2] / legs[:, 2:] - current, axis=-1)
        watts = np.polyval([power.fifth, power.fourth, power.cube, power.square, 0.0, 0.0], speeds)
        drag_j = watts @ legs[:, 2]
        # One point to a leg is coarse, so only the change from the mean current is taken from it.
        energies.append(route.energy_j + drag_j[1:] - drag_j[0])
    return energies


def _difference(new: Route, old: Route, belief: Belief) -> float:
    def currents(route: Route) -> tuple[Floats, Floats]:
        times = route.waypoints[0, 2] + _COMPARED * route.duration_s
        return belief.at(np.array([(*route.position(t), t) for t in times.tolist()]))

    return float(hellinger(currents(new), currents(old)).max())


def replanner_for(
    settings: Settings, vessel: Vessel, site_map: SiteMap, forecast: Flow | None, rng: np.random.Generator
) -> "Replanner":
    chart = site_map.allowed
    return Replanner(settings, power_law_of(vessel), chart, forecast, rng)


class Replanner:
    """It remembers no route, so that it can be restarted at any time."""

    def __init__(
        self,
        settings: Settings,
        power: PowerLaw,
        chart: Chart | None,
        forecast: Flow | None,
        rng: np.random.Generator,
    ) -> None:
        self._settings, self._power, self._forecast, self._rng = settings.transit, power, forecast, rng
        self._land = field_of(chart)
        self._margin_m = settings.planner.land_comfort_m

    def route(self, request: RouteRequest, model: CurrentModel | None) -> RouteResult:
        """With no model, the forecast is taken as it is."""
        now = request.start.time_s
        model = model or untaught(self._settings, now, (self._forecast or Flow()).epoch_s(now))
        try:
            _check(request)
            belief = Belief(self._forecast, model)
            route, is_new, problem = self._choose(request, belief)
        except NoRouteError as error:
            return RouteResult(request.request, now, problem=str(error))
        return RouteResult(
            request=request.request,
            time_s=now,
            points=tuple(RoutePoint(t, x, y) for x, y, t in route.waypoints.tolist()),
            energy_j=route.energy_j,
            energy_sigma_j=float(rollouts([route], belief, self._power, self._rng)[0].std()),
            is_new=is_new,
            problem=problem or self._beyond_forecast(route, model.epoch_s),
        )

    def _choose(self, request: RouteRequest, belief: Belief) -> tuple[Route, bool, str]:
        """A route in hand that can no longer be sailed, or is late, is replaced whatever the test."""
        previous = _table(request.previous) if len(request.previous) > 1 else None
        passage = self._passage(request, belief, previous)
        new, problem = self._plan(passage, previous)
        if _outruns(new, passage):
            passage = self._passage(request, belief, new.waypoints)
            new, problem = self._plan(passage, new.waypoints)
        if previous is None:
            return new, True, problem
        old = appraise(previous, passage.currents, self._power, self._land)
        is_open = old.sailable and old.waypoints[-1, 2] <= passage.deadline_s
        if is_open and not accepts(self._settings.acceptance, new, old, belief, self._power, self._rng):
            return old, False, ""
        return new, True, problem

    def _passage(self, request: RouteRequest, belief: Belief, cover: Floats | None) -> Passage:
        (now, *_), start, goal = request.start, request.start[1:], (request.x, request.y)
        distance_m = math.dist(start, goal)
        points = np.array(
            [(*start, now), (*goal, now + distance_m / (_SLOW_SHARE * self._power.top_speed_mps))]
        )
        points = points if cover is None else np.vstack([points, cover])
        low, high, reach = points.min(axis=0), points.max(axis=0), _REACH * distance_m
        field = belief.field(low[:2] - reach, high[:2] + reach, now, float(high[2]))
        deadline_s = request.deadline_s or math.inf
        return Passage(start, goal, field, self._power, self._land, now, deadline_s, self._margin_m)

    def _plan(self, passage: Passage, warm: Floats | None) -> tuple[Route, str]:
        legs = int(np.clip(passage.distance_m / _SHORTEST_LEG_M, 4, Effort.legs))
        effort = replace(Effort() if warm is None else _REPLANNING, legs=legs)
        try:
            return plan_route(passage, self._rng, effort, warm), ""
        except NoRouteError:
            if math.isinf(passage.deadline_s):
                raise
        hasty = self._power._replace(hotel_w=_HASTE * max(self._power.hotel_w, 1.0))
        quickest = plan_route(replace(passage, power=hasty, deadline_s=math.inf), self._rng, effort, warm)
        route = appraise(quickest.waypoints, passage.currents, self._power, self._land)
        is_late = route.waypoints[-1, 2] > passage.deadline_s
        return route, "the deadline cannot be met, so the quickest route is taken" if is_late else ""

    def _beyond_forecast(self, route: Route, epoch_s: float) -> str:
        grid = None if self._forecast is None else self._forecast.grid
        if grid is not None and route.waypoints[-1, 2] - epoch_s > grid.last_s:
            return "the route outlasts the forecast, whose last currents are taken to hold"
        if grid is not None and not grid.outline.covers(shapely.LineString(route.waypoints[:, :2])):
            return "the route leaves the forecast, whose nearest currents are taken to hold"
        return ""


def _table(points: tuple[RoutePoint, ...]) -> Floats:
    return np.array([(x, y, t) for t, x, y in points], np.float64)


def _check(request: RouteRequest) -> None:
    table = _table((request.start, RoutePoint(request.deadline_s, request.x, request.y), *request.previous))
    if not np.isfinite(table).all() or np.abs(table[:, :2]).max() > 2 * MAX_RANGE_M:
        raise NoRouteError("a place or time in the request is out of range")
    if len(request.previous) > _MAX_POINTS or (np.diff(table[2:, 2]) <= 0).any():
        raise NoRouteError(f"the previous route must be at most {_MAX_POINTS} points, in order of time")
    if math.dist(table[0, :2], table[1, :2]) < _SHORTEST_M:
        raise NoRouteError("the boat is already there")


def _outruns(route: Route, passage: Passage) -> bool:
    """Whether it goes beyond the places and times for which the current was worked out."""
    field = passage.currents
    low = np.array([field.west, field.south, field.times[0]])
    high = np.append(low[:2] + field.cell_m * (np.array(field.velocity.shape[2:0:-1]) - 1), field.times[-1])
    return bool(((route.waypoints < low) | (route.waypoints > high)).any())
