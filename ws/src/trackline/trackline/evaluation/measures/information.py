"""What each sample task planned to gather, and what its track did."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from trackline.evaluation.log.track import Track
from trackline.geometry.polyline import lengths_along
from trackline.messages import Event, SampleResult
from trackline.tasks.mission import Mission
from trackline.tasks.sample import Sample
from trackline.world.sampling.swath import gathered, new_swath

_ROUNDING_S = 1e-6  # so that a tick at either end counts, however its time was stored


def sampling(
    mission: Mission, plans: Sequence[SampleResult], events: Sequence[Event], track: Track, start_s: float
) -> list[dict[str, Any]]:
    """An entry for each such task that had a plan. `start_s` is the run's clock at the track's time zero."""
    latest = {plan.number: plan for plan in sorted(plans, key=lambda plan: plan.time_s) if plan.waypoints}
    ends_s = [event.time_s for event in events if event.code == "task_ended"]
    entries = []
    for number, task in enumerate(mission.tasks):
        if isinstance(task, Sample) and (plan := latest.get(number)) and plan.time_s >= start_s:
            end_s = min((time_s for time_s in ends_s if time_s > plan.time_s), default=math.inf)
            during = (plan.time_s - _ROUNDING_S <= track.t + start_s) & (
                track.t + start_s <= end_s + _ROUNDING_S
            )
            entries.append(_entry(task, plan, np.column_stack([track.x, track.y])[during]))
    return entries


def _entry(task: Sample, plan: SampleResult, sailed: Any) -> dict[str, Any]:
    information = task.information(plan.variance)
    figures = {
        "budget_m": task.budget_m,
        "sailed_m": lengths_along(sailed)[-1],
        "available": information.values.sum(),
        "planned": plan.information,
        "planned_sigma": plan.sigma,
        "gathered": gathered(new_swath(information, task.radius_m), sailed),
    }
    return {"task": plan.number + 1} | {name: float(f"{value:.6g}") for name, value in figures.items()}
