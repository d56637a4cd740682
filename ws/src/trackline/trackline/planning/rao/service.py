"""The sampler as its hosts see it."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from trackline.compiled import Floats, compile_kernels
from trackline.geometry.trajectory import TrackPoint
from trackline.messages import SampleRequest, SampleResult
from trackline.planning.rao.planner import plan_sampling
from trackline.planning.rao.scoring import Prospect
from trackline.planning.waypoints.boat import Pose
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import Policy
from trackline.planning.waypoints.path_check import LAND_MARGINS
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import field_of
from trackline.world.currents.belief import Belief
from trackline.world.currents.model import CurrentModel, untaught
from trackline.world.sampling.information import Hotspot, Raster
from trackline.world.sampling.swath import new_swath
from trackline.world.sampling.target import SampleTarget
from trackline.world.site_map import SiteMap

DEADLINE_S = 10.0  # on a boat whose computer is too slow to do all the work
_SLACK_RADII = 0.25  # beyond the follower's own margin from land, so that it is not made to hand over
_TRACKED_NOISE = 0.04  # what is left of the disturbances once the controller has answered them
_VARIANCE_SIDE = 48
_NOTHING = 1e-9  # of all the information


class Sampler:
    """Compiles nothing until the first request."""

    def __init__(
        self, settings: Settings, vessel: Vessel, site_map: SiteMap, policy: Policy, seed: int
    ) -> None:
        self._settings, self._site_map, self._seed = settings, site_map, seed
        self._handling = Handling(settings, vessel, policy)
        self._model: CurrentModel | None = None

    def on_model(self, model: CurrentModel) -> None:
        self._model = model

    def plan(self, request: SampleRequest, time_left: Callable[[], float] = lambda: 1.0) -> SampleResult:
        compile_kernels()
        start, task = request.start, request.task
        result = SampleResult(request.number, start.time_s)
        if not all(map(math.isfinite, (*start, request.drift_mps))):
            return replace(result, problem="the request holds a number that is not finite")
        variance = self._variance(task, start.time_s) if task.current_variance else None
        information = task.information(variance)
        boat = self._handling.boat(request.drift_mps)._replace(drift=_TRACKED_NOISE, veer=_TRACKED_NOISE)
        self._site_map.cover([(start.x, start.y), task.bounds[:2], task.bounds[2:]])
        prospect = Prospect(
            new_swath(information, task.radius_m),
            field_of(self._site_map.allowed),
            LAND_MARGINS * self._settings.planner.land_margin_m + _SLACK_RADII * boat.radius_m,
            Pose(float(start.x), float(start.y), float(start.course), 0.0),
            float(task.budget_m),
            boat.radius_m,
        )
        random = np.random.default_rng([self._seed, request.number])
        found = plan_sampling(prospect, boat, self._handling.judge(boat), random, lambda: time_left() > 0)
        if found is None:
            return replace(result, problem="there is no room to leave the start")
        if not found.information > _NOTHING * information.values.sum():
            return replace(result, problem="no water worth sampling was found within the budget")
        waypoints = tuple((x, y) for x, y in found.path[1:].tolist())
        return replace(
            result, waypoints=waypoints, information=found.information, sigma=found.sigma, variance=variance
        )

    def warm_up(self) -> None:
        """Compile every kernel now, so that the first plan is on time."""
        task, site_map = SampleTarget(10.0, 1.0, (Hotspot(0.0, 0.0, 1.0),)), self._site_map
        self._site_map = SiteMap(site_map.frame)
        self.plan(SampleRequest(0, TrackPoint(0.0, 0.0, 0.0, 0.0, 0.0), task), lambda: 0.0)
        self._site_map = site_map

    def _variance(self, task: SampleTarget, now: float) -> Raster:
        belief = Belief(None, self._model or untaught(self._settings.transit, now, now))

        def density(x: Floats, y: Floats) -> Floats:
            return belief.at(np.column_stack([x.ravel(), y.ravel(), np.full(x.size, now)]))[1]

        return Raster.of(density, task.bounds, _VARIANCE_SIDE)
