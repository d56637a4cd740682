"""The map of a run: land, lines, gaps, plan, track and contacts."""

import math
from collections.abc import Iterator

import numpy as np

from trackline.evaluation import wording
from trackline.evaluation.map_view import LAND, UNCHARTED, WIDTH, View, scale_bar
from trackline.evaluation.metrics import Approach
from trackline.evaluation.page import Markup, join, legend, tag
from trackline.evaluation.summary import Assessment
from trackline.scenario import Scenario
from trackline.world.contact import Contact
from trackline.world.mission import GoTo, Hold, Transit

_MAX_LABELS = 24  # of one kind; more would hide the map
_MAX_GAPS = 4000
_ARROW = "M7,0L-5,5L-2,0L-5,-5Z"


def run_map(run: Assessment) -> Markup:
    track, scenario = run.track, run.scenario
    sailed = np.column_stack([track.x, track.y])
    lines = [[(line.x0, line.y0), (line.x1, line.y1)] for line in scenario.mission.lines]
    targets = list(_targets(scenario))
    marks = [point for line in lines for point in line] + [(x, y) for _, x, y, _ in targets]
    view = View.around(np.vstack([sailed, *marks]), scenario.site.chart)
    in_view = sum(view.shows(approach.contact.x, approach.contact.y) for approach in run.approaches)
    picture = tag(
        "svg",
        view.background(scenario.site.chart),
        *(view.path(line, "line", tag("title", f"Line {n}")) for n, line in enumerate(lines, 1)),
        *_gaps(view, run),
        *(_contact(view, run, approach, in_view <= _MAX_LABELS) for approach in run.approaches),
        *_fence(view, scenario),
        view.path(run.log.followed_plan(float(track.t[-1])), "plan"),
        view.path(sailed, "track"),
        *(_target(view, *target) for target in targets),
        *_line_numbers(view, scenario),
        _ends(view, run),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
        role="img",
        aria_label="Map of the run",
    )
    return join([picture, _legend(view, run)])


def _targets(scenario: Scenario) -> Iterator[tuple[str, float, float, float]]:
    for task in scenario.mission.tasks:
        if isinstance(task, GoTo):
            yield "transit" if isinstance(task, Transit) else "go to", task.x, task.y, task.radius_m
        elif isinstance(task, Hold) and task.point is not None:
            yield "hold", *task.point, scenario.site.settings.executive.hold_radius_m


def _fence(view: View, scenario: Scenario) -> Iterator[Markup]:
    if fence := scenario.site.fence:
        yield view.path(np.array(fence.outline.exterior.coords), "fence", tag("title", "Fence"))


def _target(view: View, label: str, x: float, y: float, radius_m: float) -> Markup:
    (across, down), radius = view.pixel(x, y), max(radius_m * view.scale, 3.0)
    circle = tag("circle", cx=across, cy=down, r=radius, class_="target")
    return join([circle, tag("text", label, x=across, y=down - radius - 5, text_anchor="middle")])


def _line_numbers(view: View, scenario: Scenario) -> Iterator[Markup]:
    lines = scenario.mission.lines
    for number, line in enumerate(lines if len(lines) <= _MAX_LABELS else (), 1):
        across, down = view.pixel(line.x0, line.y0)
        aside = line.direction + 0.5 * math.pi
        x, y = across + 13 * math.cos(aside), down - 13 * math.sin(aside) + 4
        yield tag("text", number, x=x, y=y, text_anchor="middle")


def _gaps(view: View, run: Assessment) -> Iterator[Markup]:
    for piece, reason in sorted(run.gaps, key=lambda gap: -gap[0].length)[:_MAX_GAPS]:
        ends = [piece.segment.point(piece.start_m), piece.segment.point(piece.end_m)]
        yield view.path(ends, "gap", tag("title", f"Line {piece.line + 1}: {wording.reason(reason)}"))


def _contact(view: View, run: Assessment, approach: Approach, labelled: bool) -> Markup:
    """Drawn where it was when the boat came nearest."""
    contact, track = approach.contact, run.track
    time_s = float(track.t[approach.row])
    centre = contact.position(time_s)
    title = tag("title", f"{contact.name}: {approach.distance_m:.1f} m off at {wording.clock(time_s)}")
    hull = view.path(_outline(contact, time_s), "moored" if contact.moored else "moving", title)
    if contact.moored:
        return hull
    parts = [view.path(approach.wake, "wake"), hull]
    if view.shows(*centre) and labelled:
        across, down = view.pixel(*centre)
        boat = float(track.x[approach.row]), float(track.y[approach.row])
        ahead = contact.length_m / 2 * view.scale + 7
        tip = across + ahead * math.cos(contact.course), down - ahead * math.sin(contact.course)
        label = f"{contact.name[:30]}, {wording.clock(time_s)}"
        parts += [
            view.path([centre, boat], "tie"),
            _arrow(*tip, contact.course, "moving"),
            tag("text", label, x=across, y=down - 12, text_anchor="middle"),
        ]
    return join(parts)


def _outline(contact: Contact, time_s: float) -> list[tuple[float, float]]:
    x, y = contact.position(time_s)
    cos, sin = math.cos(contact.course), math.sin(contact.course)
    signs = (1, 1), (1, -1), (-1, -1), (-1, 1), (1, 1)
    corners = [(ahead * contact.length_m / 2, abeam * contact.width_m / 2) for ahead, abeam in signs]
    return [(x + ahead * cos - abeam * sin, y + ahead * sin + abeam * cos) for ahead, abeam in corners]


def _arrow(across: float, down: float, direction: float, style: str) -> Markup:
    turned = f"translate({across:.1f} {down:.1f}) rotate({-math.degrees(direction):.0f})"
    return tag("path", d=_ARROW, transform=turned, class_=style)


def _ends(view: View, run: Assessment) -> Markup:
    track = run.track
    across, down = view.pixel(track.x[0], track.y[0])
    end = _arrow(*view.pixel(track.x[-1], track.y[-1]), track.yaw[-1], "end")
    return join([tag("circle", cx=across, cy=down, r=4.5, class_="start"), end])


def _legend(view: View, run: Assessment) -> Markup:
    def stroke(style: str) -> Markup:
        return tag("path", d="M0,6H26", class_=style)

    def box(style: str) -> Markup:
        return tag("path", d="M2,2H24V10H2Z", class_=style)

    chart, contacts = run.scenario.site.chart, [approach.contact for approach in run.approaches]
    off_chart = chart is not None and view.reaches_beyond(chart)
    keys = [
        (True, tag("circle", cx=13, cy=6, r=4.5, class_="start"), "Start"),
        (True, _arrow(13, 6, 0.0, "end"), "End"),
        (True, stroke("track"), "Track by odometry" if run.log.is_from_odometry else "True track"),
        (True, stroke("plan"), "Plan as followed"),
        (bool(run.scenario.mission.lines), stroke("line"), "Survey line"),
        (run.scenario.site.fence is not None, stroke("fence"), "Fence"),
        (bool(run.gaps), stroke("gap"), "Gap"),
        (any(not contact.moored for contact in contacts), box("moving"), "Traffic at its nearest"),
        (any(contact.moored for contact in contacts), box("moored"), "Moored"),
        (chart is not None, tag("rect", width=26, height=12, fill=LAND), "Land"),
        (off_chart, tag("rect", width=26, height=12, fill=UNCHARTED), "Off the chart"),
    ]
    return legend((mark, text) for used, mark, text in keys if used)
