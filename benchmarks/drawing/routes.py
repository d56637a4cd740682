"""EESTO and its baselines through the vortex that energy.py measures them in."""

import numpy as np
from baselines.routes import grid_a_star, stomp
from cases.vortex import SIDE_M, crossing, stomps_duration

from drawing.maps import current_key, currents, dots, framed, sheet, stroke_key
from trackline.planning.eesto.planner import Effort, plan_route
from trackline.planning.eesto.route import straight_line
from trackline.world.chart import Chart
from trackline.world.currents.field import current_at


def draw():
    passage = crossing()
    field, line = passage.currents, straight_line(passage)
    eesto = plan_route(passage, np.random.default_rng(0), Effort(starts=1))
    routes = [
        ("EESTO", "blue", eesto),
        ("STOMP", "orange", stomp(passage, stomps_duration(passage), np.random.default_rng(0))),
        ("A* 50 x 50", "green", grid_a_star(passage, SIDE_M, 50)),
        ("Straight line", "grey dashed", line),
    ]
    view, square = framed(-4000, -300, 14_000, SIDE_M + 300), Chart(np.zeros((1, 1), np.bool_), SIDE_M)
    layers = [
        currents(view, lambda points: [current_at(field, *point, 0.0) for point in points], 1.0, square),
        *(view.path(route.waypoints[:, :2], style) for _, style, route in routes[::-1]),
        dots(view, eesto.waypoints[:, :2], "blue"),
    ]
    keys = [stroke_key(style, f"{name}: {route.energy_j / 1000:.0f} kJ") for name, style, route in routes]
    return sheet(view, {"From south-west to north-east": layers}, [*keys, current_key(1.0)], chart=square)
