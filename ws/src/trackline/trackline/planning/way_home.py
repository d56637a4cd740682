"""The shortest way home on the live map, by which the executive judges the battery."""

from collections.abc import Generator
from itertools import count

from trackline.messages import RoutePoint, RouteRequest, RouteResult
from trackline.planning.arbiter import Arbiter
from trackline.planning.foresight.jobs import result_of
from trackline.planning.foresight.routing import PathFinder

_SLICES = 40  # of routing in one call, so that no plan is kept waiting


class HomeFinder:
    def __init__(self, arbiter: Arbiter) -> None:
        self._arbiter = arbiter
        self._job: Generator[None, None, RouteResult] | None = None
        self._job_for: object = None

    def route(self, request: RouteRequest) -> RouteResult:
        """With neither points nor a problem while it is not ready. The points' times mean nothing."""
        self._arbiter.read_map([request.start[1:], (request.x, request.y)])
        router, slices = self._arbiter.open_water.router, count()
        if self._job is None or self._job_for != (router, request.x, request.y):
            self._job, self._job_for = _search(router, request), (router, request.x, request.y)
        if (found := result_of(self._job, lambda: next(slices) < _SLICES)) is not None:
            self._job = None
        return found or RouteResult(request.request, request.start.time_s)


def _search(router: PathFinder, request: RouteRequest) -> Generator[None, None, RouteResult]:
    now, x, y = map(float, request.start)
    points = yield from router.route((x, y), (float(request.x), float(request.y)))
    if points is None:
        return RouteResult(request.request, now, problem="there is no way home from here")
    return RouteResult(request.request, now, tuple(RoutePoint(now, *point) for point in points.tolist()))
