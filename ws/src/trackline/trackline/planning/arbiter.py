"""The planning cycle. The arbiter alone chooses who has the boat, and names the state in every plan."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from trackline.geometry.outlines import Point
from trackline.messages import (
    Goal,
    GoalKind,
    PlanFailure,
    PlannerState,
    PlanRequest,
    PlanResult,
)
from trackline.planning.lattice.aims import NoAimError
from trackline.planning.lattice.budget import waiting_rate
from trackline.planning.lattice.destination import Destination
from trackline.planning.lattice.stopping import Trained, chosen
from trackline.planning.lattice.surroundings import Surroundings
from trackline.planning.lattice.tight_water import TightWater
from trackline.planning.open_water import OpenWaterPlanner
from trackline.planning.reentry import NO_WAY, Reentry
from trackline.planning.requests import LAPSE_S, is_finite
from trackline.planning.waypoints.follower import can_follow
from trackline.planning.waypoints.following import Following
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import Policy
from trackline.settings import Settings
from trackline.vessel.description import Vessel
from trackline.world.chart import field_of
from trackline.world.pieces import Gap
from trackline.world.site_map import SiteMap

_SETTLING_S = 2.0  # the first estimates of the current are mostly noise, and a manoeuvre has no room for that
_SURE_S = 10.0  # until then, still water can seem to hold a current that is worth a warning
_HANDOVER_S = 5.0  # waypoints are not followed again until this long after a detour was last needed
_IN_OPEN_WATER = (PlannerState.OPEN_WATER, PlannerState.GIVING_WAY)


class Arbiter:
    def __init__(
        self,
        settings: Settings,
        vessel: Vessel,
        site_map: SiteMap,
        random: np.random.Generator,
        policy: Policy | None = None,
        stopping: Sequence[Trained] = (),
    ) -> None:
        self._settings, self._vessel, self._map = settings, vessel, site_map
        self._stopping = chosen(settings.lattice.stopping, stopping, waiting_rate(settings))
        self._handling = Handling(settings, vessel, policy or Policy())
        self.open_water = OpenWaterPlanner(settings, vessel, site_map.allowed, random)
        self._tight_water = TightWater(self._stopping)
        self._reentry, self._revision = Reentry(settings, vessel, site_map, random), site_map.revision
        self.state: PlannerState | None = None  # that of the last plan; None if that cannot be built on
        self._begun_s = self._asked_s = self._detour_s = -math.inf

    def plan(self, request: PlanRequest, time_left: Callable[[], float] = lambda: 1.0) -> PlanResult:
        """`time_left` gives the share of the wall-clock budget still unspent, from 1 down to 0."""
        if not is_finite(request):
            return _bad(request)
        self.read_map(_places_in(request))
        around = self._look_around(request, time_left)
        self._tight_water.take_goal(around)
        if destination := self._tight_water.destination:
            result = self._finish_in_tight_water(around, destination)
        elif around.is_on_station:
            result = self._keep_station(around, request.goal)
        else:
            result = self._go(around, request.goal)
        self.state = result.state or self.state
        if result.warning or around.time_s - self._begun_s < _SURE_S:
            return result
        is_docking = not (self._is_under_way or result.unreachable)
        return replace(result, warning=self._tight_water.warning(around, is_docking))

    def read_map(self, places: Iterable[Point]) -> None:
        """Nothing that was planned on an older map is kept."""
        self._map.cover(places)
        if self._revision != self._map.revision:
            self._revision, self.state = self._map.revision, None
            self.open_water.set_chart(self._map.allowed)
            self._reentry.on_map_change()
            self._tight_water.drop_manoeuvres()

    def _look_around(self, request: PlanRequest, time_left: Callable[[], float]) -> Surroundings:
        now = request.start.time_s
        if abs(now - self._asked_s) > LAPSE_S:
            self._begun_s, self.state, self._tight_water = now, None, TightWater(self._stopping)
        self._asked_s, trust = now, min(abs(now - self._begun_s) / _SETTLING_S, 1.0)
        return Surroundings(self._settings, self._vessel, self._map, request, trust, time_left)

    @property
    def _is_under_way(self) -> bool:
        return self.state is not None and self.state.is_under_way

    def _finish_in_tight_water(self, around: Surroundings, destination: Destination) -> PlanResult:
        try:
            if not destination.problem:
                return self._close_in(around, destination)
        except NoAimError as error:
            destination.problem = str(error)
        hull, radius_m = around.hull, self._settings.executive.hold_radius_m
        here = Goal(GoalKind.STATION, x=hull.x, y=hull.y, radius_m=radius_m)
        return replace(self._keep_station(around, here), unreachable=True, reason=destination.problem)

    def _close_in(self, around: Surroundings, destination: Destination) -> PlanResult:
        tight, manoeuvre = self._tight_water, destination.manoeuvre
        if not destination.is_within_reach(around):
            manoeuvre.drop()
            return self._go(around, destination.approach(around))
        if result := tight.close_in(around, manoeuvre):
            return result
        # With room to turn, traffic is for the open-water planner, which knows the rules of the road.
        is_hindered = tight.is_hindered(around)
        if self._vessel.drive.goes_astern and not (
            is_hindered and destination.has_gate and tight.has_room(around)
        ):
            return tight.wait(around)
        result = self._sail(around, destination.approach(around))
        if result.trajectory is not None and not is_hindered:
            manoeuvre.meanwhile(around, result.trajectory)
        return replace(result, giving_way=result.giving_way or is_hindered)

    def _keep_station(self, around: Surroundings, goal: Goal) -> PlanResult:
        tight, can_lie = self._tight_water, self._vessel.drive.goes_astern
        tight.take_station()
        is_free = self._is_under_way and not tight.is_shut_in(around)
        if can_lie and not is_free and tight.must_lie(around):
            return tight.lie(around)
        result = self._sail(around, goal)
        return tight.lie(around) if can_lie and _is_cornered(around, result) else result

    def _go(self, around: Surroundings, goal: Goal) -> PlanResult:
        """Out of tight water if need be, and then under way."""
        tight = self._tight_water
        if tight.is_shut_in(around) and not self._is_under_way and around.is_confined():
            return replace(tight.wait(around), unreachable=True, reason=tight.why_shut_in)
        if tight.needs_leaving(around, self._is_under_way):
            return tight.leave(around)
        result = self._sail(around, goal)
        if _is_cornered(around, result):
            cannot = f"there is no room to turn, and {self._vessel.name} cannot go astern"
            return (
                tight.leave(around)
                if tight.may_leave(around)
                else replace(result, reason=tight.why_shut_in or cannot)
            )
        if result.unreachable and tight.is_shut_in(around):
            return replace(result, reason=tight.why_shut_in)
        if result.unreachable and tight.destination is None and tight.take_over_goal(around):
            return replace(result, unreachable=False)
        return result

    def _sail(self, around: Surroundings, goal: Goal) -> PlanResult:
        request = replace(
            around.request, goal=goal, previous=around.request.previous if self._is_under_way else None
        )
        result = (self._follow if goal.kind == GoalKind.FOLLOW else self._search)(
            request, around.budget.time_left
        )
        if result.trajectory is not None:
            self._tight_water.on_under_way()
        return result

    def _follow(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        """The judge's path where that is clear, and a search where it is not."""
        if not can_follow(request):
            return _bad(request)
        settings, now = self._settings.planner, request.start.time_s
        request = replace(request, contacts=request.contacts * settings.avoid_contacts)
        is_wary = abs(now - self._detour_s) <= _HANDOVER_S
        following = Following(settings, self._handling, field_of(self._map.allowed), request, is_wary)
        result = following.plan
        if result is None or is_wary or not all(contact.moored for contact in request.contacts):
            detour = self._search(replace(request, goal=following.detour_goal), time_left)
            if result is None or detour.is_detour or detour.contact_s or detour.encounters:
                self._detour_s, result = now, following.with_passes(detour)
            elif is_wary and detour.trajectory is not None:
                result = following.with_passes(detour)
        return replace(result, warning=self._handling.warning)

    def _search(self, request: PlanRequest, time_left: Callable[[], float]) -> PlanResult:
        """In allowed water, or else back into it. Each planner builds only on plans of its own."""
        reentry, afresh = self._reentry, replace(request, previous=None)
        if not reentry.is_unfinished(request.start):
            result = self.open_water.plan(request if self.state in _IN_OPEN_WATER else afresh, time_left)
            if self._map.fence is None or result.failure not in NO_WAY:
                reentry.finish()
                gaps = tuple(
                    Gap(gap.piece, self._map.blame(gap.reason, gap.piece.middle)) for gap in result.blocked
                )
                return _in_state(
                    replace(result, blocked=gaps),
                    PlannerState.GIVING_WAY if result.giving_way else PlannerState.OPEN_WATER,
                )
        request = request if self.state == PlannerState.REENTERING else afresh
        result = reentry.plan(request, time_left)
        return _in_state(result, PlannerState.REENTERING)


def _in_state(result: PlanResult, state: PlannerState) -> PlanResult:
    return result if result.trajectory is None else replace(result, state=state)


def _bad(request: PlanRequest) -> PlanResult:
    return PlanResult(request.request, request.start.time_s, None, PlanFailure.BAD_REQUEST)


def _is_cornered(around: Surroundings, result: PlanResult) -> bool:
    return result.failure == PlanFailure.NO_SAFE_PATH and around.is_confined()


def _places_in(request: PlanRequest) -> Iterator[Point]:
    goal = request.goal
    yield request.start.x, request.start.y
    yield from goal.waypoints
    yield from (piece.segment.point(end_m) for piece in goal.pieces for end_m in (piece.start_m, piece.end_m))
    if goal.kind != GoalKind.SURVEY:
        yield goal.x, goal.y
