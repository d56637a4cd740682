"""The report of a fleet's plan."""

import math

import numpy as np

from trackline.evaluation.pages import page
from trackline.evaluation.pages.page import Markup, tag
from trackline.evaluation.pages.wording import amount
from trackline.fleet.picture import colour, fleet_map
from trackline.fleet.plan import FleetPlan, PlannedVehicle
from trackline.fleet.sga.credit import CELLS_PER_RADIUS
from trackline.fleet.sga.rollout import X, Y, Z

_TITLE = "Fleet plan"
_ENDINGS = {"complete": "as planned", "hazard": "early, short of a hazard", "battery": "early, battery spent"}


def headline(plan: FleetPlan) -> list[tuple[str, str, str]]:
    deployment, members = plan.deployment, plan.members
    gathered, total = sum(each.sortie.information for each in members), deployment.worth.values.sum()
    whole = sum(plan.ending(member) == "complete" for member in members)
    radius = amount(CELLS_PER_RADIUS * deployment.worth.cell_m / 1000, "km", 2)
    return [
        ("Information", _figure(gathered), f"{gathered / total:.1%} of that in the area read"),
        ("Vehicles", f"{whole} of {len(members)}", "last the whole plan"),
        ("Duration", amount(deployment.duration_s / 3600, "h"), f"to {plan.when(deployment.duration_s)}"),
        ("Distance", amount(sum(map(_length_km, members)), "km"), f"sampling within {radius}"),
    ]


def fleet_report(plan: FleetPlan) -> str:
    columns = "Vehicle", "Information added", "Distance, km", "Deepest, m", "Energy, Wh", "Ends", "At"
    return page.page(
        _TITLE,
        tag("h1", _TITLE),
        tag("p", f"Leaving {plan.when(0.0)}, through {plan.source}."),
        tag("p", "Land and seabed are only as the forecast has them. Check every track against a chart."),
        page.alerts(plan.warnings(plan.members)),
        page.figures(*headline(plan)),
        page.section("Tracks, information and currents", *fleet_map(plan)),
        page.listing("Vehicles", columns, [_row(plan, number) for number in range(len(plan.members))]),
        page.listing("How the forecast was read", ("Topic", "Decided"), list(plan.decided.items())),
        *(_actions(plan, member) for member in plan.members),
    )


def _figure(information: float) -> str:
    return amount(information) if information >= 10 else f"{information:.3g}"


def _length_km(member: PlannedVehicle) -> float:
    return float(np.linalg.norm(np.diff(member.sortie.track[:, [X, Y]], axis=0), axis=1).sum()) / 1000


def _row(plan: FleetPlan, number: int) -> tuple[object, ...]:
    member = plan.members[number]
    sortie, battery_j = member.sortie, member.vehicle.battery_j
    carried = f" of {amount(battery_j / 3600)}" if math.isfinite(battery_j) else ""
    return (
        tag("b", f"{number + 1}: {member.name}", style=f"color: {colour(number)}"),
        _figure(sortie.information),
        amount(_length_km(member)),
        amount(float(sortie.track[:, Z].max()), digits=0),
        amount(sortie.energy_j / 3600) + carried,
        _ENDINGS[plan.ending(member)],
        "{:.4f}, {:.4f}".format(*plan.frame.to_geographic(*member.position(member.end_s))),
    )


def _actions(plan: FleetPlan, member: PlannedVehicle) -> Markup:
    rows = [
        (
            plan.when(action.t_s),
            amount(action.duration_s / 3600),
            f"{round(action.heading_deg) % 360:03}",
            amount(action.speed_mps, digits=3),
            amount(action.depth_m, digits=0),
            f"{action.lat:.4f}, {action.lon:.4f}",
        )
        for action in plan.actions(member)
    ]
    columns = "From", "Hours", "True heading", "Through the water, m/s", "Depth, m", "Starting at"
    return page.listing(f"Actions of {member.name}", columns, rows)
