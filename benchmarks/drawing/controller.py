"""The MPC on one fixed plan, from a start beside it, in a cross current that it is not told of."""

import math

import numpy as np

from drawing.maps import area_key, current_key, currents, dots, dots_key, framed, places, sheet, stroke_key
from trackline.control.controller import Controller
from trackline.formats.vessel_file import load_vessel
from trackline.geometry.angles import rotate
from trackline.geometry.outlines import hull
from trackline.geometry.trajectory import Trajectory, advance
from trackline.messages import Odometry, ReferenceUpdate
from trackline.settings import Settings
from trackline.vessel.drives.drive import Departure, Motion
from trackline.vessel.dynamics import model_of, step

CURRENT = Departure(east=0.0, north=-0.5)
SPEED_MPS, ASIDE_M = 2.0, 3.0
PARTS = ((0.0, 36.0), (1 / 14, 11.0), (-1 / 14, 11.0), (0.0, 30.0))  # curvature and length
_TICK_S, _TICKS, _HULL_TICKS, _SHOWN_PREDICTIONS = 0.1, 330, 50, 2


def draw():
    vessel, plan = load_vessel("cworker4")[0], _plan()
    boats, predictions = _sailed(vessel, plan)
    view, shown = framed(-4, -9, 70, 13), [places(each) for each in predictions[::_SHOWN_PREDICTIONS]]
    hulls = [hull((b.x, b.y), b.yaw, vessel.length_m, vessel.beam_m) for b in boats[::_HULL_TICKS]]
    layers = [
        currents(view, lambda points: [(CURRENT.east, CURRENT.north)] * len(points), 1.0),
        view.paths(hulls, "boat"),
        view.path(places(plan.points(0.25)), "line"),
        view.paths(shown, "orange"),
        dots(view, np.vstack([points[1:] for points in shown]), "orange"),
        view.path(places(boats), "blue"),
    ]
    keys = [
        stroke_key("line", "Plan"),
        dots_key("orange", f"Prediction, made every {_SHOWN_PREDICTIONS} s"),
        stroke_key("blue", "Track sailed"),
        area_key("boat", f"Hull, every {_HULL_TICKS * _TICK_S:g} s"),
        current_key(1.0),
    ]
    title = f"A C-Worker 4 at {SPEED_MPS:g} m/s, in a cross current of {-CURRENT.north:g} m/s"
    return sheet(view, {title: layers}, keys)


def _plan():
    arcs, time_s, pose = [], 0.0, (0.0, 0.0, 0.0)
    for curvature, length in PARTS:
        arcs.append((time_s, *pose, curvature, SPEED_MPS, SPEED_MPS, length / SPEED_MPS))
        time_s, pose = time_s + length / SPEED_MPS, advance(*pose, curvature, length)
    return Trajectory(np.array(arcs))


def _sailed(vessel, plan):
    """The boat is the vessel's own model, with exact odometry."""
    controller, model = Controller(Settings().controller, vessel), model_of(vessel)
    controller.update_reference(ReferenceUpdate(0, 0.0, plan))
    boats, predictions = [Motion(y=-ASIDE_M, surge=SPEED_MPS)], []
    for tick in range(_TICKS):
        boat = boats[-1]
        ground = np.add(rotate(boat.surge, boat.sway, boat.yaw), (CURRENT.east, CURRENT.north)).tolist()
        yaw = math.remainder(boat.yaw, math.tau)
        command, status = controller.step(
            Odometry(tick * _TICK_S, boat.x, boat.y, yaw, *ground, boat.yaw_rate)
        )
        controller.on_helm_command(command)
        boats.append(step(model, boat, command.throttle, command.rudder, CURRENT, _TICK_S))
        if status.prediction:
            predictions.append(status.prediction)
    return boats, predictions
