"""One planning call, in the form that kernels take."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.vessel.envelope import Envelope
from trackline.world.chart import LandField

Records = NDArray[Any]
Record = Any

SURVEY, REACH, STATION = range(3)
FORESIGHT, SUM, EUCLIDEAN_TSP, DUBINS_TSP = range(4)
MAX_LEGS = 5
MAX_SPANS = 8

# A leg is a piece of line with a direction, measured from (x, y); or, with no length, a place to go to.
LEG = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "cos", "sin", "course", "low", "high")),
        ("room_left", "f8"),  # how far a turn onto the leg may sweep without meeting land
        ("room_right", "f8"),
        ("first_node", "i8"),  # its route, from the boat or the leg before
        ("last_node", "i8"),
        ("entry_loss", "f8"),  # metres lost in turning from that route onto the leg
        ("link", "f8"),  # metres from the end of the leg before
    ],
    align=True,
)
# Columns of a route's nodes.
NODE_X, NODE_Y, TO_GO = range(3)
# Places in a detour: somewhere to go first, and the earliest time to leave it. NaN when there is none.
VIA_X, VIA_Y, LEAVE_S = range(3)

# A vertex is a state of the boat and of the work: the spans of its legs that are still to be covered.
VERTEX = np.dtype(
    [
        *((name, "f8") for name in ("time_s", "x", "y", "course", "speed")),
        ("cost", "f8"),  # g
        ("estimate", "f8"),  # g + h
        ("bound", "f8"),  # the same, hoping that the traffic ahead can be slipped past
        ("done_s", "f8"),  # when the work ended; infinite until it has
        ("contact_s", "f8"),
        ("sailed", "f8"),
        *((name, "i8") for name in ("parent", "first_arc", "end_arc", "spans")),
        ("leg", "i8", MAX_SPANS),
        ("low", "f8", MAX_SPANS),
        ("high", "f8", MAX_SPANS),
        ("detours", "?"),  # the estimate goes by way of the detour
        ("guided", "?"),  # the guided edge at full speed has been made from here
        ("expanded", "?"),
    ],
    align=True,
)


class AvoidingAction(NamedTuple):
    """A course and speed that the rules of the road call for, until a time."""

    course: float  # NaN for the course that the work takes
    speed: float
    until_s: float


NO_MANOEUVRE = AvoidingAction(math.nan, 0.0, -math.inf)


class Rules(NamedTuple):
    """Costs are in seconds. Times are absolute."""

    goal: int
    goal_radius: float
    heuristic: int
    tsp_neighbours: int
    start_s: float
    horizon_s: float
    foresight_s: float
    stay_s: float  # how long the boat is expected to remain near the end of the last leg
    eager_to_begin: float  # added to plans that put off beginning the first leg
    eager_to_finish: float
    min_plan_s: float
    speed: float
    slow_speed: float
    reach: float  # the distance to the horizon
    radius: float
    coverage_radius: float
    coverage_paths: bool
    steady_turn_rate: float  # the fastest turn that still covers
    band: float  # half the width that covers
    slack: float  # a shorter span left astern is forgotten
    drift_east: float
    drift_north: float
    land_floor: float  # closer than this is a grounding
    land_margin: float
    land_comfort: float
    dead_ends: bool
    contact_margin: float
    contact_comfort: float
    gaussian: bool
    penalty: float
    manoeuvre: AvoidingAction
    straying_rate: float  # for each radian, or the whole speed, off that


class Problem(NamedTuple):
    rules: Rules
    envelope: Envelope
    land: LandField
    near: Floats  # contacts that can be met before the horizon
    moored: Floats  # those of them that lie still
    contacts: Floats
    legs: Records
    nodes: Floats
    detour: Floats
