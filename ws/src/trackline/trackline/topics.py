"""The topics between the parts. Those of the instruments are in `sensors.py`."""

from typing import Any

from trackline import messages
from trackline.sensors import SENSORS
from trackline.wiring import Topic
from trackline.world.currents.model import CurrentModel

ODOMETRY = Topic("odom", messages.Odometry, depth=100)
NAVIGATION_STATUS = Topic("navigation/status", messages.NavigationStatus, depth=1, latched=True)
CONTACTS = Topic("contacts", messages.Contacts, depth=1, latched=True)
PLAN = Topic("plan", messages.PlanResult, depth=1, latched=True)
CURRENT_ESTIMATE = Topic("current/estimate", messages.CurrentEstimate)
CURRENT_MODEL = Topic("current/model", CurrentModel, depth=1, latched=True)
ROUTE = Topic("route", messages.RouteResult, depth=1, latched=True)
SAMPLE_PLAN = Topic("sample_plan", messages.SampleResult, depth=1, latched=True)
CONTROLLER_STATUS = Topic("controller/status", messages.ControllerStatus)
AUTONOMOUS_HELM = Topic("helm/autonomous", messages.HelmCommand)
MANUAL_HELM = Topic("helm/manual", messages.HelmCommand, best_effort=True)
HELM_COMMAND = Topic("helm/command", messages.HelmCommand)
HELM_STATUS = Topic("helm/status", messages.HelmStatus, depth=1, latched=True)
MISSION_STATUS = Topic("mission/status", messages.MissionStatus, depth=1, latched=True)
ORDERS = Topic("mission/orders", messages.Orders, depth=1, latched=True)
OPERATOR_COMMANDS = Topic("operator/commands", messages.OperatorCommand, depth=100)
EVENTS = Topic("events", messages.Event, depth=100, latched=True)
TRUTH = Topic("sim/truth", messages.Truth, depth=1000)
REMAINING = Topic("mission/remaining", messages.Remaining, depth=1, latched=True)

RECORDED: tuple[Topic[Any], ...] = (
    *SENSORS,
    ODOMETRY,
    NAVIGATION_STATUS,
    CONTACTS,
    PLAN,
    CURRENT_ESTIMATE,
    CURRENT_MODEL,
    ROUTE,
    SAMPLE_PLAN,
    CONTROLLER_STATUS,
    AUTONOMOUS_HELM,
    MANUAL_HELM,
    HELM_COMMAND,
    HELM_STATUS,
    MISSION_STATUS,
    ORDERS,
    OPERATOR_COMMANDS,
    EVENTS,
    TRUTH,
)
