"""The report of a fleet's plan."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely
from scipy.ndimage import map_coordinates

from trackline.compiled import Floats
from trackline.evaluation.pages import page
from trackline.evaluation.pages.current_arrows import arrows, key_arrow, shade_beyond
from trackline.evaluation.pages.map_view import LAND, UNCHARTED, WIDTH, View, scale_bar
from trackline.evaluation.pages.page import Markup, join, tag
from trackline.evaluation.pages.plots import path_data
from trackline.evaluation.pages.wording import amount
from trackline.fleet.plan import FleetPlan, PlannedVehicle
from trackline.fleet.sga.credit import CELLS_PER_RADIUS
from trackline.fleet.sga.rollout import T, X, Y, Z

_COLOURS = (
    "#c0262d",
    "#123f75",
    "#8a4fbf",
    "#d96a00",
    "#00808c",
    "#c2308e",
    "#5a4632",
    "#2f6fed",
    "#111",
    "#7a7400",
)
_SHADES = (0.1, 0.3, 0.5, 0.7, 0.9)  # of the most information in view
_SHADE_STYLE = "fill: #2e9e44; fill-opacity: 0.14; fill-rule: evenodd"
_SHADE_PX = 4
_DASHES = "; stroke-dasharray: 5 4"
_TITLE = "Fleet plan"
_ENDINGS = {"complete": "as planned", "hazard": "early, short of a hazard", "battery": "early, battery spent"}


def colour(number: int) -> str:
    return _COLOURS[number % len(_COLOURS)]


def fleet_map(plan: FleetPlan) -> tuple[Markup, Markup]:
    """The picture, and its legend."""
    view = View.around(np.concatenate([each.sortie.track[:, [X, Y]] for each in plan.members]), plan.chart)
    currents, key_mps = arrows(view, plan.chart, partial(_mean_current, plan))
    picture = tag(
        "svg",
        view.background(plan.chart),
        *_shades(view, plan),
        shade_beyond(view, plan.outline),
        currents,
        *(mark for number, member in enumerate(plan.members) for mark in _track(view, plan, member, number)),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
        role="img",
        aria_label="Map of the fleet's tracks",
    )
    steps = (tag("rect", x=5 * step, width=26 - 5 * step, height=12, style=_SHADE_STYLE) for step in range(5))
    keys = [
        (tag("circle", cx=13, cy=6, r=4.5, class_="start"), "Start"),
        (tag("path", d="M0,6H26", style=_stroke(0)), "Expected track, with a dot where each action ends"),
        (join(steps), "Information: darker is more"),
        (key_arrow(), f"Current of {key_mps:g} m/s: the top level's mean over the plan"),
        (tag("rect", width=26, height=12, fill=LAND), "Land"),
        (tag("rect", width=26, height=12, fill=UNCHARTED), "Outside the area read"),
    ]
    if plan.forecast_ends_s < max(member.end_s for member in plan.members):
        keys.insert(2, (tag("path", d="M0,6H26", style=_stroke(0) + _DASHES), "After the forecast ends"))
    return picture, page.legend(keys)


def _stroke(number: int) -> str:
    return f"stroke: {colour(number)}; stroke-width: 2.2"


def _track(view: View, plan: FleetPlan, member: PlannedVehicle, number: int) -> Iterator[Markup]:
    track, split_s = member.sortie.track, min(plan.forecast_ends_s, member.end_s)
    points, known, split = track[:, [X, Y]], track[:, T] <= split_s, member.position(split_s)
    for part, dashes in (([*points[known], split], ""), ([split, *points[~known]], _DASHES)):
        pixels = np.array([view.pixel(*point) for point in part])
        yield tag("path", tag("title", member.name), d=path_data(*pixels.T), style=_stroke(number) + dashes)
    for action in plan.actions(member):
        across, down = view.pixel(*member.position(action.t_s + action.duration_s))
        yield tag("circle", cx=across, cy=down, r=2.8, fill=colour(number))
    (start_x, start_y), (end_x, end_y) = view.pixel(*points[0]), view.pixel(*points[-1])
    yield tag("circle", cx=start_x, cy=start_y, r=5.0, class_="start")
    yield tag("text", number + 1, x=end_x + 6, y=end_y - 6, style=f"fill: {colour(number)}; font-weight: 700")


def _mean_current(plan: FleetPlan, x: float, y: float) -> tuple[float, float]:
    ocean = plan.deployment.ocean
    row, column = round((y - ocean.south) / ocean.cell_m), round((x - ocean.west) / ocean.cell_m)
    series = ocean.velocity[
        :, min(row, ocean.velocity.shape[1] - 1), min(column, ocean.velocity.shape[2] - 1), 0
    ]
    times = np.linspace(0.0, plan.deployment.duration_s, 200)
    east, north = (float(np.interp(times, ocean.times, axis).mean()) for axis in series.T)
    return east, north


def _shades(view: View, plan: FleetPlan) -> Iterator[Markup]:
    """Translucent outlines, one within another."""
    worth = plan.deployment.worth
    across, down = np.meshgrid(*(np.arange(_SHADE_PX / 2, size, _SHADE_PX) for size in (WIDTH, view.height)))
    x, y = view.west + across / view.scale, view.north - down / view.scale
    cells = [(y - worth.south) / worth.cell_m - 0.5, (x - worth.west) / worth.cell_m - 0.5]
    values = map_coordinates(worth.values, cells, order=1)
    for share in _SHADES:
        rings = shapely.get_rings(shapely.get_parts(_outline(values, share * values.max())))
        yield tag(
            "path", d="".join(path_data(*np.array(ring.coords).T) for ring in rings), style=_SHADE_STYLE
        )


def _outline(values: Floats, least: float) -> shapely.Geometry:
    """In pixels, round the values that are above `least`."""
    rows, edges = np.nonzero(np.diff(np.pad(values > least, ((0, 0), (1, 1)))))
    runs = shapely.box(*(_SHADE_PX * np.array([edges[::2], rows[::2], edges[1::2], rows[::2] + 1])))
    return shapely.union_all(runs).simplify(0.9 * _SHADE_PX)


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
