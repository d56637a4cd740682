"""One of every core message, with no field left at its default."""

from dataclasses import fields, is_dataclass

import numpy as np
import pytest

from trackline import messages as m
from trackline import sensors, topics
from trackline.geometry.segment import Segment
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.tasks.dock import Dock
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Mission, Orders
from trackline.tasks.survey import Survey
from trackline.tasks.transit import Transit
from trackline.world.currents.model import CurrentModel, CurrentSample
from trackline.world.pieces import Gap, GapReason, Piece
from trackline.world.site_map import KeepOut
from trackline.world.traffic.contact import Conduct, Contact, Encounter, Situation

LINE = Segment(1, 2, 30, 40)  # whole numbers, which rclpy does not take for floats
PIECE = Piece(3, LINE, 4.5, 20.25)
GAPS = tuple(Gap(PIECE, reason) for reason in GapReason)
CONTACT = Contact("Pêcheur", 4.25, 1.0, 2.0, 0.3, 4.0, 5.0, 20.0, 1.5)
ENCOUNTER = Encounter("Pêcheur", Situation.HEAD_ON, Conduct.TURN_TO_STARBOARD, 19.0, 4.0, 61.0)
POINT = TrackPoint(6.5, 1.0, 2.0, 0.3, 1.9)
PLAN = Trajectory(np.array([[6.5, 1, 2, 0.3, 0.1, 1.9, 2.0, 4], [10.5, 8, 5, 1.1, 0, 2.0, 2.1, 9]]))
MANOEUVRE = Trajectory(PLAN.arcs, np.array([[3.0, 3.5], [3.5, 0.0]]))
HULL = m.HullState(1, 2, 3.1, -0.4)
ODOMETRY = m.Odometry(5.1, 10.0, -20.0, 2.5, 0.3, -1.2, 0.05, 0.4)
ROUTE = (m.RoutePoint(5.1, 1, 2), m.RoutePoint(9.5, 30, 40))

ON_TOPICS = {
    sensors.FIX: sensors.Fix(5.1, 43.07, -70.7, 0.2),
    sensors.HEADING: sensors.Heading(5.1, -2.9, 0.1, 0.01),
    sensors.BATTERY: sensors.Battery(5.1, 0.75, 15.5),
    sensors.WATER: sensors.WaterSample(5.1, "s2", sensors.WaterQuantity.PH, 7.25),
    sensors.CONTACT_REPORTS: sensors.ContactReports(
        5.1, (sensors.ContactReport("a", 4.0, 43.0, -70.0, 1, 2, 3, 4),)
    ),
    topics.ODOMETRY: ODOMETRY,
    topics.CONTACTS: m.Contacts(5.1, (CONTACT,)),
    topics.PLAN: m.PlanResult(
        *(7, 6.5, PLAN, m.PlanFailure.OUT_OF_TIME, GAPS, True, PIECE, 12.0, np.True_, 1.5, np.int64(99)),
        *(0.02, "why", (ENCOUNTER,)),
    ),
    topics.CURRENT_ESTIMATE: m.CurrentEstimate(5.1, 0.3, -0.2, 0.01),
    topics.CURRENT_MODEL: CurrentModel(
        5.1, -3, 0.1, 0.2, 300, 0.001, 900, (CurrentSample(4.5, 1, 2, 3, 4, 5),)
    ),
    topics.ROUTE: m.RouteResult(9, 5.1, ROUTE, 1000, 50, True, "why"),
    topics.SAMPLE_PLAN: m.SampleResult(2, 5.1, ((1.0, 2.0), (3.0, 4.0)), 7.5, 0.25, None, "why"),
    topics.CONTROLLER_STATUS: m.ControllerStatus(5.1, True, -0.2, 0.5, -0.1, 4, 0.001, (POINT, POINT)),
    topics.AUTONOMOUS_HELM: m.HelmCommand(5.1, 0.5, -0.25),
    topics.MANUAL_HELM: m.HelmCommand(5.1, 1, 0),
    topics.HELM_COMMAND: m.HelmCommand(5.1, -0.5, 0.125),
    topics.HELM_STATUS: m.HelmStatus(5.1, m.PilotingMode.MANUAL, "the manual command is stale", True),
    topics.MISSION_STATUS: m.MissionStatus(
        *(5.1, m.MissionState.FINISHED, m.Outcome.PARTIAL, "why", 1, 2, 3.0, 0.5, 10.0, 20.0, 8, 7, GAPS),
        *(tuple(m.Fault), 43.0, -70.5),
    ),
    topics.NAVIGATION_STATUS: m.NavigationStatus(5.1, m.Fault.FIX_FROZEN),
    topics.ORDERS: Orders(5.1, Mission((Survey((LINE,)), GoTo(3, 4, 2), Hold(5)), 100), True),
    topics.KEEP_OUTS: m.KeepOuts(5.1, (KeepOut("nets", ((0, 0), (9, 0), (0, 9))),)),
    topics.OPERATOR_COMMANDS: m.OperatorCommand(5.1, m.Command.HOLD),
    topics.EVENTS: m.Event(5.1, m.Severity.ALARM, "no_plan", "the planner does not answer"),
    topics.TRUTH: m.Truth(ODOMETRY, 2.0, 300.0, True, (CONTACT,)),
}
RECORDS = [
    *ON_TOPICS.values(),
    m.PlanRequest(
        7,
        POINT,
        m.Goal(m.GoalKind.SURVEY, (PIECE,), 1.0, 2.0, 3.0, 0.7, 2.5),
        (CONTACT,),
        PLAN,
        0.1,
        0.2,
        HULL,
    ),
    m.Remaining(5.1, 4, (PIECE,), GAPS, 1, 2),
    m.ReferenceUpdate(8, 6.5, PLAN, True),
    m.ReferenceUpdate(8, 6.5, MANOEUVRE),
    m.Verdict(8, POINT, True, 0.1, 0.2, HULL),
    m.RouteRequest(9, ROUTE[0], 30, 40, 60.5, ROUTE, True),
    # and with what is optional left out
    m.PlanResult(7, 6.5, None),
    m.RouteRequest(9, ROUTE[0], 30, 40),
    m.Verdict(8, None, False, 0.0, 0.0),
    m.MissionStatus(1_800_000_000.25, m.MissionState.IDLE),
]
MISSIONS = [
    Mission((Survey((LINE, LINE)), GoTo(3, 4, 2), Hold(5), Hold(6.0, (0.0, 0.0))), 100),
    Mission((GoTo(0.0, 0.0),)),
    Mission((Transit(3, 4, 2, 600), Transit(5.0, 6.0))),
    Mission((GoTo(3, 4, 2, heading=0.0), Dock(5, 6, heading=-2))),
]


def _leaves(value):
    if is_dataclass(value):
        return [leaf for field in fields(value) for leaf in _leaves(getattr(value, field.name))]
    if isinstance(value, tuple | np.ndarray):
        return [len(value), *(leaf for item in value for leaf in _leaves(item))]
    return [bool(value) if isinstance(value, np.bool_) else value]


def assert_same(got, expected):
    assert type(got) is type(expected)
    near = [pytest.approx(x, rel=0, abs=1e-9) if isinstance(x, float) else x for x in _leaves(expected)]
    assert _leaves(got) == near
