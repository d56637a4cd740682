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
from trackline.world.waters import Waters

if TYPE_CHECKING:
    from trackline.planning.eesto.replanner import Replanner


class RouteService:
    """Loads nothing heavy until the first request."""

    def __init__(
        self, settings: Settings, vessel: Vessel, waters: Waters, forecast: Flow | None, seed: int
    ) -> None:
        self._settings, self._vessel, self._waters, self._forecast = settings, vessel, waters, forecast
        self._seed = seed
        self._replanner: Replanner | None = None
        self._model: CurrentModel | None = None

    def on_model(self, model: CurrentModel) -> None:
        self._model = model

    def route(self, request: RouteRequest) -> RouteResult:
        self._replanner = self._replanner or self._made(self._waters)
        return self._replanner.route(request, self._model)

    def rehearse(self) -> None:
        """Compile every kernel now, so that the first route is on time."""
        request = RouteRequest(0, RoutePoint(0.0, 0.0, 0.0), 50.0, 0.0)
        sample = CurrentSample(0.0, 0.0, 0.0, 0.0, 0.0, 0.01)
        model = replace(untaught(self._settings.transit, 0.0, 0.0), samples=(sample,))
        self._made(Waters(self._waters.frame)).route(request, model)

    def _made(self, waters: Waters) -> "Replanner":
        compile_kernels()
        from trackline.planning.eesto.replanner import replanner_for

        rng = np.random.default_rng(self._seed)
        return replanner_for(self._settings, self._vessel, waters, self._forecast, rng)
