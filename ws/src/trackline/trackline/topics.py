"""The topics and services between the parts. The instruments' topics are in `sensors.py`."""

from typing import Any

from trackline import messages
from trackline.sensors import SENSORS
from trackline.tasks.mission import Orders
from trackline.wiring import Nothing, Reply, Service, Topic
from trackline.world.currents.model import CurrentModel
from trackline.world.site_map import KeepOut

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
ORDERS = Topic("mission/orders", Orders, depth=1, latched=True)
OPERATOR_COMMANDS = Topic("operator/commands", messages.OperatorCommand, depth=100)
EVENTS = Topic("events", messages.Event, depth=100, latched=True)
TRUTH = Topic("sim/truth", messages.Truth, depth=1000)
KEEP_OUTS = Topic("site/keep_outs", messages.KeepOuts, depth=1, latched=True)
REMAINING = Topic("mission/remaining", messages.Remaining, depth=1, latched=True)
PROTECTION = Topic("mission/protection", messages.Text, depth=1, latched=True)
OPERATOR_LINK = Topic("operator/link", messages.Flag, depth=1)  # True to stay, and False to sign off
HEARTBEAT = Topic("heartbeat", messages.Heartbeat)
WAYPOINTS = Topic("waypoints", messages.WaypointPath)
CURRENT_WAYPOINT = Topic("waypoints/goal", messages.CurrentWaypoint)

_OURS = "trackline_interfaces/srv/"
PLANNER = Service("planner/plan", _OURS + "Plan", messages.PlanRequest, messages.PlanResult, slow=True)
ROUTER = Service("router/route", _OURS + "Route", messages.RouteRequest, messages.RouteResult, slow=True)
SAMPLER = Service(
    "sampler/plan", _OURS + "PlanSample", messages.SampleRequest, messages.SampleResult, slow=True
)
JUDGE = Service("waypoints/judge", _OURS + "JudgeWaypoints", messages.PlanRequest, messages.PlanRequest)
UPDATE_REFERENCE = Service(
    "controller/update_reference", _OURS + "UpdateReference", messages.ReferenceUpdate, messages.Verdict
)
WAY_HOME = Service("planner/way_home", _OURS + "Route", messages.RouteRequest, messages.RouteResult)
SET_KEEP_OUT = Service("site/set_keep_out", _OURS + "SetKeepOut", KeepOut, Reply)
SET_MODE = Service("helm/set_mode", _OURS + "SetPilotingMode", messages.ModeRequest, Reply)
HOLD, RESUME, RETURN, ABORT, STOP, CLEAR_STOP = (
    Service(name, "std_srvs/srv/Trigger", Nothing, Reply)
    for name in (
        "mission/hold",
        "mission/resume",
        "mission/return",
        "mission/abort",
        "helm/stop",
        "helm/clear_stop",
    )
)
MISSION_COMMANDS = {
    messages.Command.HOLD: HOLD,
    messages.Command.RESUME: RESUME,
    messages.Command.RETURN: RETURN,
    messages.Command.ABORT: ABORT,
}
RUN_MISSION = "mission/run"  # an action
DIAGNOSTICS = "diagnostics"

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
    KEEP_OUTS,
    OPERATOR_COMMANDS,
    EVENTS,
    TRUTH,
)
