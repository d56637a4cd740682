"""The map of a run: land, lines, gaps, plan, track and contacts. assets/map.js pans and zooms it."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from trackline.compiled import Floats
from trackline.evaluation.pages import wording
from trackline.evaluation.pages.map_view import LAND, MARGIN, UNCHARTED, WIDTH, View, scale_bar
from trackline.evaluation.pages.page import Markup, join, legend, tag
from trackline.evaluation.pages.plots import path_data
from trackline.evaluation.run.motion import OtherVessel, RunMotion
from trackline.evaluation.run.summary import Assessment
from trackline.geometry import outlines
from trackline.geometry.angles import rotate
from trackline.geometry.outlines import Point
from trackline.scenario import Scenario
from trackline.tasks.mission import Mark
from trackline.world.traffic.contact import Contact

_MAX_LABELS = 24  # of one kind; more would hide the map
_MAX_GAPS = 4000
_MAX_CIRCLES = 200  # of one task
_MAX_NAME = 30
_DOT = 2.5  # pixels
_LABEL_ROOM = 130, 14  # pixels across and down
_ARROW = "M7,0L-5,5L-2,0L-5,-5Z"
_ZOOM_BUTTONS = ("+", "+", "Zoom in"), ("-", "\N{MINUS SIGN}", "Zoom out"), ("0", "Fit", "Show the whole run")


def view_of(run: Assessment) -> View:
    places = [place for task in run.scenario.mission.tasks for place in task.places()]
    points = np.vstack([np.column_stack([run.track.x, run.track.y]), np.reshape(places, (-1, 2))])
    close, charted = View.around(points, None), View.around(points, run.scenario.site.chart)
    return (charted if 2 * charted.scale > close.scale else close).zoomable()


def run_map(motion: RunMotion, view: View) -> Markup:
    run, track, scenario = motion.run, motion.run.track, motion.run.scenario
    mission = scenario.mission
    samples = run.log.sample_plans
    marks = mission.marks(scenario.site.settings, {n: one.variance for n, one in samples.items()}).values()
    fence = scenario.site.fence
    picture = tag(
        "svg",
        view.background(scenario.site.chart),
        *(
            view.path(whole.ends, "line", tag("title", f"Line {mission.line_title(whole.line)}"))
            for whole in mission.pieces
        ),
        view.paths(fence.rings, "fence", tag("title", "Fence")) if fence else "",
        *(
            view.path([*one.outline, one.outline[0]], "fence", tag("title", f"Keep-out: {one.name}"))
            for one in run.log.keep_outs
        ),
        view.paths([one.waypoints for one in samples.values()], "route"),
        view.path(run.log.followed_plan(float(track.t[-1])), "plan"),
        view.paths(np.split(np.column_stack([track.x, track.y]), motion.outages), "track"),
        *_gaps(view, run),
        *(_mark(view, mark, len(marks) <= _MAX_LABELS) for mark in marks),
        *_line_titles(view, scenario),
        tag("g", *_nearest_approaches(view, motion.vessels), _ends(view, run), class_="then"),
        tag(
            "g", *(_vessel(view, vessel.contact) for vessel in motion.vessels), _boat(view, run), class_="now"
        ),
        scale_bar(view),
        viewBox=f"0 0 {WIDTH} {view.height}",
        class_="map",
        style=f"--room: {_room_m(scenario) * view.scale:.3f}; background: {UNCHARTED}",
        role="img",
        aria_label="Map of the run",
        tabindex=0,
        data_scale=repr(view.scale),
        data_zoom=view.zoom,
        data_margin=MARGIN,
    )
    buttons = (tag("button", face, value=key, title=meaning) for key, face, meaning in _ZOOM_BUTTONS)
    chart = tag("div", picture, tag("div", *buttons, class_="zoom", hidden=""), class_="chart")
    return join([chart, _legend(view, motion, bool(marks))])


def _room_m(scenario: Scenario) -> float:
    """About how far apart the lines are, so that close ones can be drawn thinner."""
    lines = scenario.mission.lines
    if len(lines) <= _MAX_LABELS:
        return 1e9
    ends = shapely.MultiPoint([end for line in lines for end in ((line.x0, line.y0), (line.x1, line.y1))])
    return float(ends.convex_hull.area) / sum(line.length for line in lines) or 1e9


def _label(text: object, up_px: float, right_px: float = 0.0) -> Markup:
    return tag("text", text, x=right_px, y=-up_px, text_anchor="middle", class_="note")


def _mark(view: View, mark: Mark, labelled: bool) -> Markup:
    (x, y), parts = mark.line[0], [view.path(mark.line, "target", tag("title", mark.label))]
    for place, radius_m in mark.circles[:_MAX_CIRCLES]:
        is_seen = radius_m * view.scale > _DOT
        parts.append(view.path(outlines.circle(place, radius_m), "target") if radius_m else Markup())
        parts.append(Markup() if is_seen else view.pin(*place, tag("circle", r=_DOT, class_="target")))
    if mark.heading is not None:
        parts.append(view.pin(x, y, _arrow(mark.heading, "target", 14)))
    return join([*parts, view.pin(x, y + mark.radius_m, _label(mark.label, 7)) if labelled else ""])


def _line_titles(view: View, scenario: Scenario) -> Iterator[Markup]:
    wholes = scenario.mission.pieces
    for whole in wholes if len(wholes) <= _MAX_LABELS else ():
        line, title = whole.segment, scenario.mission.line_title(whole.line)[:_MAX_NAME]
        aside = line.direction + 0.5 * math.pi
        yield view.pin(line.x0, line.y0, _label(title, 13 * math.sin(aside) - 4, 13 * math.cos(aside)))


def _gaps(view: View, run: Assessment) -> Iterator[Markup]:
    for piece, reason in sorted(run.gaps, key=lambda gap: -gap[0].length)[:_MAX_GAPS]:
        title = run.scenario.mission.line_title(piece.line)
        yield view.path(piece.ends, "gap", tag("title", f"Line {title}: {wording.reason(reason)}"))


def _nearest_approaches(view: View, vessels: list[OtherVessel]) -> Iterator[Markup]:
    """Only the nearest of those under way get a wake, and a label where it hides no other."""
    moving = [one for one in vessels if not one.contact.moored][:_MAX_LABELS]
    yield view.paths([one.poses[:, 1:3] for one in moving], "wake")
    for contact, _, distance_m, _ in vessels:
        title = tag("title", f"{contact.name}: {distance_m:.1f} m off at {wording.clock(contact.time_s)}")
        outline = outlines.rectangle(
            (contact.x, contact.y), contact.course, contact.length_m, contact.width_m
        )
        yield view.path(outline, _style(contact), title)
    taken: list[Floats] = []
    for contact, boat, _, _ in (one for one in moving if view.shows(one.contact.x, one.contact.y)):
        centre, (east, north) = (contact.x, contact.y), rotate(contact.length_m / 2, 0.0, contact.course)
        yield view.path([centre, boat], "tie")
        yield view.pin(contact.x + east, contact.y + north, _arrow(contact.course, "moving", 7))
        if not any((abs(view.pixels(centre) - other) < _LABEL_ROOM).all() for other in taken):
            taken.append(view.pixels(centre))
            yield view.pin(
                *centre, _label(f"{contact.name[:_MAX_NAME]}, {wording.clock(contact.time_s)}", 12)
            )


def _style(contact: Contact) -> str:
    return "moored" if contact.moored else "moving"


def _vessel(view: View, contact: Contact) -> Markup:
    """For the player to move. The arrow shows one that is too small to see."""
    outline = outlines.rectangle((0.0, 0.0), 0.0, contact.length_m, contact.width_m)
    hull = _hull(view, outline, _style(contact), tag("title", contact.name))
    arrow = "" if contact.moored else tag("path", d=_ARROW, class_="turns moving")
    return tag(
        "g", hull, tag("g", arrow, _label(contact.name[:_MAX_NAME], 12), class_="pin"), class_="vessel"
    )


def _boat(view: View, run: Assessment) -> Markup:
    vessel = run.scenario.site.vessel
    hull = _hull(view, outlines.hull((0.0, 0.0), 0.0, vessel.length_m, vessel.beam_m), "boat")
    arrow = tag("g", tag("path", d=_ARROW, class_="turns end"), class_="pin")
    return join([tag("path", id="tail", class_="tail"), tag("g", hull, arrow, id="boat")])


def _hull(view: View, outline: list[Point], style: str, *children: object) -> Markup:
    x, y = np.transpose(outline) * view.scale
    return tag("path", *children, d=path_data(x, y, view.digits) + "Z", class_=f"turns {style}")


def _arrow(direction: float, style: str, ahead_px: float = 0.0) -> Markup:
    turned = f"rotate({-math.degrees(direction):.0f}) translate({ahead_px:g} 0)"
    return tag("path", d=_ARROW, transform=turned, class_=style)


def _ends(view: View, run: Assessment) -> Markup:
    track = run.track
    start = view.pin(track.x[0], track.y[0], tag("circle", r=4.5, class_="start"))
    return join([start, view.pin(track.x[-1], track.y[-1], _arrow(track.yaw[-1], "end"))])


def _legend(view: View, motion: RunMotion, has_marks: bool) -> Markup:
    def stroke(style: str) -> Markup:
        return tag("path", d="M0,6H26", class_=style)

    def box(style: str) -> Markup:
        return tag("path", d="M2,2H24V10H2Z", class_=style)

    run = motion.run
    chart, contacts = run.scenario.site.chart, [vessel.contact for vessel in motion.vessels]
    off_chart = chart is not None and view.reaches_beyond(chart)
    keys = [
        (True, tag("circle", cx=13, cy=6, r=4.5, class_="start"), "Start"),
        (True, tag("path", d=_ARROW, transform="translate(13 6)", class_="end"), "End"),
        (True, stroke("track"), "Track by odometry" if run.log.is_from_odometry else "True track"),
        (True, stroke("plan"), "Plan as followed"),
        (bool(run.scenario.mission.lines), stroke("line"), "Survey line"),
        (bool(run.log.sample_plans), stroke("route"), "Path chosen for a sample"),
        (has_marks, stroke("target"), "Other task"),
        (run.scenario.site.fence is not None, stroke("fence"), "Fence"),
        (bool(run.log.keep_outs), stroke("fence"), "Keep-out"),
        (bool(run.gaps), stroke("gap"), "Gap"),
        (
            any(not contact.moored for contact in contacts),
            box("moving"),
            "Traffic as tracked" if run.log.is_from_odometry else "Traffic",
        ),
        (any(contact.moored for contact in contacts), box("moored"), "Moored"),
        (chart is not None, tag("rect", width=26, height=12, fill=LAND), "Land or shoal"),
        (off_chart, tag("rect", width=26, height=12, fill=UNCHARTED), "Off the chart"),
    ]
    return legend((mark, text) for used, mark, text in keys if used)
