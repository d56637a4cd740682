"""What a check of a mission finds wrong with it, in words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

from trackline.evaluation.pages import wording
from trackline.geometry.trajectory import TrackPoint
from trackline.planning.preview.passage_cost import Cost
from trackline.planning.preview.preview import Miss, Preview, preview
from trackline.scenario import Scenario
from trackline.tasks.dock import Dock
from trackline.tasks.waypoints import Waypoints
from trackline.team import scenarios_of

J_PER_WH = 3600.0
_MAX_NAMED = 6
_GAPS_TOLD_APART = 6  # for one reason; more are told together


@dataclass(frozen=True)
class Findings:
    scenario: Scenario
    preview: Preview
    boats: tuple[tuple[str, "Findings"], ...] = ()  # of a team, each with its own share

    @staticmethod
    def of(scenario: Scenario) -> "Findings":
        site, truth = scenario.site, scenario.conditions
        start = TrackPoint(0.0, truth.x, truth.y, truth.yaw, truth.speed)
        current = site.forecast or truth.current
        whole = preview(
            scenario.mission, start, site.settings, site.vessel, site.new_map(), site.home, current
        )
        if not scenario.team:
            return Findings(scenario, whole)
        boats = tuple((name, Findings.of(own)) for name, own in scenarios_of(scenario).items())
        costs = [boat.preview.cost for _, boat in boats]
        cost = replace(sum(costs, Cost()), time_s=max(cost.time_s for cost in costs))
        return Findings(scenario, replace(whole, cost=cost), boats)

    @property
    def line_m(self) -> float:
        return sum(line.length for line in self.scenario.mission.lines)

    @property
    def gap_m(self) -> float:
        return sum(gap.piece.length for gap in self.preview.gaps)

    @property
    def battery_share(self) -> float:
        if self.boats:
            return max(boat.battery_share for _, boat in self.boats)
        return self.preview.cost.energy_j / J_PER_WH / self.scenario.site.vessel.battery_wh

    @property
    def problems(self) -> list[str]:
        if self.boats:
            return [f"{name}: {text}" for name, boat in self.boats for text in boat.problems]
        return [*self._start(), *self._docks(), *self._gaps(), *self._misses(), *self._limits()]

    def expected(self) -> dict[str, float]:
        cost = self.preview.cost
        return {
            "duration_s": round(cost.time_s),
            "distance_m": round(cost.distance_m),
            "energy_wh": round(cost.energy_j / J_PER_WH, 2),
            "battery_share": round(self.battery_share, 4),
            "line_m": round(self.line_m, 1),
            "unreachable_line_m": round(self.gap_m, 1),
        }

    def outlook(self) -> str:
        cost, vessel = self.preview.cost, self.scenario.site.vessel
        return (
            f"Expected of {vessel.name}: {wording.clock(cost.time_s)}, {cost.distance_m / 1000:,.2f} km, "
            f"{cost.energy_j / J_PER_WH:,.1f} Wh ({self.battery_share:.0%} of the battery), without traffic"
        )

    def _start(self) -> Iterator[str]:
        fence, start = self.scenario.site.fence, self.scenario.conditions
        if fence is not None and not fence.contains(start.x, start.y):
            yield "The start is outside the fence; the boat would first make its way in"

    def _docks(self) -> Iterator[str]:
        vessel, tasks = self.scenario.site.vessel, self.scenario.mission.tasks
        docks = [number for number, task in enumerate(tasks, 1) if isinstance(task, Dock)]
        if docks and not vessel.drive.goes_astern:
            yield f"The boat cannot dock in {_numbered('task', docks)}: {vessel.name} cannot go astern"

    def _gaps(self) -> Iterator[str]:
        for reason, group in groupby(
            sorted(self.preview.gaps, key=lambda gap: gap.reason), lambda gap: gap.reason
        ):
            pieces = [gap.piece for gap in group]
            if len(pieces) > _GAPS_TOLD_APART:
                lines = list(dict.fromkeys(piece.line + 1 for piece in pieces))
                lost = wording.amount(sum(piece.length for piece in pieces), "m", 0)
                yield f"{lost} cannot be sailed, on {_numbered('line', lines)}: {wording.reason(reason)}"
                continue
            for piece in pieces:
                stretch = f"from {piece.start_m:.0f} m to {piece.end_m:.0f} m"
                title = self.scenario.mission.line_title(piece.line)
                yield f"Line {title} cannot be sailed {stretch}: {wording.reason(reason)}"

    def _misses(self) -> Iterator[str]:
        def kind(miss: Miss) -> tuple[str, int]:
            return miss.reason, miss.task if isinstance(
                self.scenario.mission.tasks[miss.task], Waypoints
            ) else -1

        for (reason, task), group in groupby(sorted(self.preview.misses, key=kind), kind):
            if task < 0:
                what = _numbered("task", list(dict.fromkeys(miss.task + 1 for miss in group)))
            else:
                what = f"{_numbered('waypoint', [miss.number + 1 for miss in group])} of task {task + 1}"
            yield f"The boat cannot reach {what}: {wording.reason(reason)}"

    def _limits(self) -> Iterator[str]:
        site, result, limit_s = self.scenario.site, self.preview, self.scenario.mission.time_limit_s
        for task, late_s in result.late:
            yield f"Task {task + 1} would miss its deadline by {wording.clock(late_s)}"
        if result.cost.time_s > limit_s:
            takes, limit = wording.clock(result.cost.time_s), wording.clock(limit_s)
            yield f"It would take {takes}, and the time limit is {limit}"
        needed_wh = (result.cost.energy_j + result.way_home.energy_j) / J_PER_WH
        usable_wh = site.vessel.battery_wh * (1.0 - site.settings.failsafe.battery_reserve)
        if needed_wh > usable_wh:
            charges = math.ceil(needed_wh / usable_wh)
            yield (
                f"The mission and the way home need {needed_wh:,.0f} Wh, and the battery holds "
                f"{usable_wh:,.0f} Wh above its reserve; allow for at least {charges} charges"
            )


def _numbered(noun: str, numbers: list[int]) -> str:
    """Such as "lines 1 to 4, 7"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    spans = [f"{run[0]} to {run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs]
    more = " and more" if len(spans) > _MAX_NAMED else ""
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(spans[:_MAX_NAMED])}{more}"
