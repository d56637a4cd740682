"""The report of a planned route: currents, land, route and the saving over the straight line."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from trackline.compiled import Floats
from trackline.evaluation.pages import page
from trackline.evaluation.pages.current_arrows import arrows, key_arrow, shade_beyond
from trackline.evaluation.pages.map_view import LAND, UNCHARTED, WIDTH, View, scale_bar
from trackline.evaluation.pages.page import Markup, join, tag
from trackline.evaluation.pages.plots import round_step, time_plot
from trackline.evaluation.pages.wording import NONE, amount, clock
from trackline.geometry.frame import LocalFrame
from trackline.geometry.polyline import leg_lengths
from trackline.planning.eesto.route import Passage, Route
from trackline.vessel.power import drag_w
from trackline.world.chart import Chart
from trackline.world.currents.field import current_at

_MAX_TIME_MARKS = 8


@dataclass(frozen=True)
class Trip:
    source: str
    frame: LocalFrame
    epoch: datetime | None  # when the route's clock reads zero
    passage: Passage
    chart: Chart
    outline: Floats  # of the forecast
    route: Route
    straight: Route | None
    decided: Mapping[str, str]
    warnings: Sequence[str]

    def rows(self) -> list[tuple[float, float, float]]:
        """Time, latitude and longitude."""
        return [(t, *self.frame.to_geographic(x, y)) for x, y, t in self.route.waypoints.tolist()]

    def when(self, t: float) -> str:
        return f"{self.epoch + timedelta(seconds=t):%Y-%m-%d %H:%M} UTC" if self.epoch else clock(t)


def headline(trip: Trip) -> list[tuple[str, str, str]]:
    route, straight, passage = trip.route, trip.straight, trip.passage
    if straight is None or straight.crosses_land:
        why = "crosses land or leaves the forecast" if straight else "needs more speed than the boat has"
        saving = NONE, f"the straight line {why}"
    else:
        line = amount(straight.energy_j / 1000, "kJ")
        saving = (
            f"{1 - route.energy_j / straight.energy_j:.1%}",
            f"on the straight line's {line} at its best speed",
        )
    return [
        ("Energy", amount(route.energy_j / 1000, "kJ"), amount(route.energy_j / 3600, "Wh")),
        ("Saving", *saving),
        ("Time", clock(route.duration_s), f"arriving {trip.when(route.waypoints[-1, 2])}"),
        (
            "Distance",
            amount(route.length_m / 1000, "km"),
            f"{amount(passage.distance_m / 1000, 'km')} direct",
        ),
        (
            "Fastest through the water",
            amount(route.water_speeds.max(), "m/s", 2),
            f"the limit is {amount(passage.power.top_speed_mps, 'm/s', 2)}",
        ),
    ]


def route_report(trip: Trip) -> str:
    route, rows, power = trip.route, trip.rows(), trip.passage.power
    top = power.top_speed_mps
    full_w = power.hotel_w + drag_w(power, top)
    start, goal = (f"{lat:.4f}, {lon:.4f}" for _, lat, lon in (rows[0], rows[-1]))
    times = route.waypoints[:, 2] - rows[0][0]
    title = "Speed through the water, m/s"
    speeds = time_plot(title, np.repeat(times, 2)[1:-1], np.repeat(route.water_speeds, 2), (0.0, top), top)
    over_ground = [amount(speed, digits=2) for speed in leg_lengths(route.waypoints) / np.diff(times)]
    waypoints = [
        (number, trip.when(t), f"{lat:.5f}", f"{lon:.5f}", speed)
        for number, ((t, lat, lon), speed) in enumerate(zip(rows, [*over_ground, NONE], strict=True), 1)
    ]
    return page.page(
        "Least-energy route",
        tag("h1", "Least-energy route"),
        tag("p", f"From {start} to {goal}, leaving {trip.when(rows[0][0])}, through {trip.source}."),
        tag("p", f"The boat draws {power.hotel_w:,.0f} W at rest and {full_w:,.0f} W at {top:.2f} m/s."),
        tag("p", "Land is only as the forecast has it. Check the route against a chart before sailing it."),
        page.alerts(trip.warnings),
        page.figures(*headline(trip)),
        page.section("Route and currents", _map(trip)),
        page.section(title, speeds),
        page.listing("How the forecast was read", ("Topic", "Decided"), list(trip.decided.items())),
        page.listing(
            "Waypoints", ("", "Time", "Latitude", "Longitude", "On over the ground, m/s"), waypoints
        ),
    )


def _map(trip: Trip) -> Markup:
    points = trip.route.waypoints[:, :2]
    view = View.around(points, trip.chart)
    currents, key_mps = arrows(view, trip.chart, partial(_current_in_passing, trip))
    (start_x, start_y), (goal_x, goal_y) = view.pixel(*points[0]), view.pixel(*points[-1])
    picture = tag(
        "svg",
        view.background(trip.chart),
        shade_beyond(view, trip.outline),
        currents,
        view.path(points[[0, -1]], "wake"),
        view.path(points, "plan"),
        *_time_marks(view, trip.route),
        tag("circle", cx=start_x, cy=start_y, r=5.5, class_="start"),
        tag("circle", cx=goal_x, cy=goal_y, r=5.5, class_="end"),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
        role="img",
        aria_label="Map of the route",
    )
    keys = [
        (tag("circle", cx=13, cy=6, r=4.5, class_="start"), "Start"),
        (tag("circle", cx=13, cy=6, r=4.5, class_="end"), "Goal"),
        (tag("path", d="M0,6H26", class_="plan"), "Route"),
        (tag("path", d="M0,6H26", class_="wake"), "Straight line"),
        (key_arrow(), f"Current of {key_mps:g} m/s, as it is when the boat passes nearest"),
        (tag("rect", width=26, height=12, fill=LAND), "Land"),
        (tag("rect", width=26, height=12, fill=UNCHARTED), "Outside the area read"),
    ]
    return join([picture, page.legend(keys)])


def _current_in_passing(trip: Trip, x: float, y: float) -> tuple[float, float]:
    waypoints = trip.route.waypoints
    t = waypoints[np.hypot(waypoints[:, 0] - x, waypoints[:, 1] - y).argmin(), 2]
    return current_at(trip.passage.currents, x, y, float(t))


def _time_marks(view: View, route: Route) -> Iterator[Markup]:
    hours = round_step(route.duration_s / 3600 / _MAX_TIME_MARKS)
    for hour in np.arange(hours, route.duration_s / 3600 - hours / 3, hours).tolist():
        across, down = view.pixel(*route.position(route.waypoints[0, 2] + 3600 * hour))
        yield tag("circle", cx=across, cy=down, r=2.5, class_="end")
        yield tag("text", f"{hour:g} h", x=across + 7, y=down - 6)
