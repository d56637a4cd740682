"""The router as its hosts see it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from trackline.compiled import compile_kernels
from trackline.messages import RoutePoint, RouteRequest, RouteResult
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.currents.flow import Flow
from trackline.world.currents.model import CurrentModel, CurrentSample, untaught
from trackline.world.site_map import SiteMap

if TYPE_CHECKING:
    from trackline.planning.eesto.replanner import Replanner


class Router:
    """Loads nothing heavy until the first request."""

    def __init__(
        self, settings: Settings, vessel: Vessel, site_map: SiteMap, forecast: Flow | None, seed: int
    ) -> None:
        self._settings, self._vessel, self._site_map, self._forecast = settings, vessel, site_map, forecast
        self._seed, self._revision = seed, site_map.revision
        self._replanner: Replanner | None = None
        self._model: CurrentModel | None = None

    def on_model(self, model: CurrentModel) -> None:
        self._model = model

    def route(self, request: RouteRequest) -> RouteResult:
        site_map = self._site_map
        site_map.cover([request.start[1:], (request.x, request.y)])
        if self._replanner is None or self._revision != site_map.revision:
            self._replanner, self._revision = self._made(site_map), site_map.revision
        return self._replanner.route(request, self._model)

    def warm_up(self) -> None:
        """Compile every kernel now, so that the first route is on time."""
        request = RouteRequest(0, RoutePoint(0.0, 0.0, 0.0), 50.0, 0.0)
        sample = CurrentSample(0.0, 0.0, 0.0, 0.0, 0.0, 0.01)
        model = replace(untaught(self._settings.transit, 0.0, 0.0), samples=(sample,))
        self._made(SiteMap(self._site_map.frame)).route(request, model)

    def _made(self, site_map: SiteMap) -> "Replanner":
        compile_kernels()
        from trackline.planning.eesto.replanner import replanner_for

        rng = np.random.default_rng(self._seed)
        return replanner_for(self._settings, self._vessel, site_map, self._forecast, rng)
