"""One call of RBPC: a vessel is crossing the way to a line, and an islet lies beyond it."""

import math

import numpy as np

from drawing.maps import area_key, dots, framed, label, places, sheet, stroke_key
from trackline.evaluation.pages.map_view import LAND
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.outlines import hull, thinned
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.messages import Goal, GoalKind, PlanRequest
from trackline.planning.open_water import OpenWaterPlanner
from trackline.planning.rbpc.tree import VERTICES
from trackline.settings import Settings
from trackline.world.chart import Chart
from trackline.world.pieces import Piece
from trackline.world.traffic.contact import Contact

START = TrackPoint(0.0, 0.0, 0.0, 0.0, 2.0)
LINE = Segment(50.0, 0.0, 110.0, 0.0)
CONTACT = Contact("Launch", 0.0, 20.0, -16.0, math.pi / 2, 1.5, 4.0, 12.0)
_CELL_M, _MARK_S = 0.25, 10.0
_DETAIL_M, _EDGE_POINTS = 0.1, 40
_STYLE = (
    f".shore{{fill:{LAND}}}.tree{{stroke:#6f8496;stroke-width:.7}}.plan{{stroke:#e07b00;stroke-width:4}}"
    ".contact{fill:#8a4fbf77;stroke:#6b2fa3}.later{stroke:#6b2fa3;stroke-dasharray:4 4}"
)


def draw():
    chart, vessel = _chart(), load_vessel("cworker4")[0]
    # The rules of the road would settle on a manoeuvre first, and leave the search little to do.
    planner = OpenWaterPlanner(
        Settings().updated({"colregs.enabled": False}), vessel, chart, np.random.default_rng(0)
    )
    goal = Goal(GoalKind.SURVEY, (Piece(0, LINE, 0.0, LINE.length),))
    result = planner.plan(PlanRequest(0, START, goal, (CONTACT,)))
    plan, edges = result.trajectory, _edges(planner._search._tree)
    view, marks = framed(-14, -26, 86, 24), np.arange(_MARK_S, plan.end_s + 1, _MARK_S)
    layers = [
        view.path([(LINE.x0, LINE.y0), (LINE.x1, LINE.y1)], "line"),
        view.paths(edges, "tree"),
        view.path(_outline(0.0), "contact"),
        view.paths([_outline(t) for t in marks], "later"),
        view.path(places(plan.points(0.25)), "plan"),
        dots(view, places(map(plan.at, marks)), "blue"),
        *(label(view, *plan.at(t)[1:3], f"{t:g} s") for t in marks),
        *(label(view, *CONTACT.position(t), f"{t:g} s") for t in marks),
        view.path(hull((START.x, START.y), START.course, vessel.length_m, vessel.beam_m), "boat"),
    ]
    keys = [
        stroke_key("tree", "Search tree"),
        stroke_key("plan", "Plan"),
        stroke_key("line", "Survey line"),
        area_key("contact", "Contact, now"),
        area_key("later", "Contact, later"),
        area_key("shore", "Land"),
    ]
    title = f"One planning call: {result.expansions} expansions, and {len(edges):,} edges kept"
    return sheet(view, {title: layers}, keys, chart=chart, style=_STYLE)


def _chart():
    west, south = -40.0, -60.0
    x, y = np.meshgrid(np.arange(west, 150.0, _CELL_M), np.arange(south, 60.0, _CELL_M))
    islet, point = np.hypot((x - 38) / 1.3, y + 2) < 4, np.hypot((x - 70) / 2, y + 32) < 16
    return Chart(islet | point, _CELL_M, west, south)


def _edges(tree):
    vertices = tree.vertices[1 : tree.counters[VERTICES]]
    arcs = (tree.arcs[vertex["first_arc"] : vertex["end_arc"]] for vertex in vertices)
    return [
        thinned(places(Trajectory(edge).points(0.5)), _DETAIL_M, _EDGE_POINTS) for edge in arcs if len(edge)
    ]


def _outline(time_s):
    return hull(CONTACT.position(time_s), CONTACT.course, CONTACT.length_m, CONTACT.width_m)
