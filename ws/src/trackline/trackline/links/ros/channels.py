"""What each topic carries and how it is delivered, and the names that exist only in ROS."""

from typing import NamedTuple

from trackline import messages
from trackline.topics import Topic
from trackline.world.currents.model import CurrentModel


class Channel(NamedTuple):
    kind: type
    depth: int = 10
    latched: bool = False  # transient local: a late joiner gets the last `depth` messages
    best_effort: bool = False  # for subscribers, so that they match whatever a driver or joystick offers


CHANNELS: dict[Topic, Channel] = {
    Topic.FIX: Channel(messages.Fix, best_effort=True),
    Topic.HEADING: Channel(messages.Heading, best_effort=True),
    Topic.BATTERY: Channel(messages.Battery, best_effort=True),
    Topic.WATER: Channel(messages.WaterSample, depth=100),
    Topic.CONTACT_REPORTS: Channel(messages.ContactReports, depth=100, best_effort=True),
    Topic.ODOMETRY: Channel(messages.Odometry, depth=100),
    Topic.NAVIGATION_STATUS: Channel(messages.NavigationStatus, depth=1, latched=True),
    Topic.CONTACTS: Channel(messages.Contacts, depth=1, latched=True),
    Topic.PLAN: Channel(messages.PlanResult, depth=1, latched=True),
    Topic.CURRENT_ESTIMATE: Channel(messages.CurrentEstimate),
    Topic.CURRENT_MODEL: Channel(CurrentModel, depth=1, latched=True),
    Topic.ROUTE: Channel(messages.RouteResult, depth=1, latched=True),
    Topic.SAMPLE_PLAN: Channel(messages.SampleResult, depth=1, latched=True),
    Topic.CONTROLLER_STATUS: Channel(messages.ControllerStatus),
    Topic.AUTONOMOUS_HELM: Channel(messages.HelmCommand),
    Topic.MANUAL_HELM: Channel(messages.HelmCommand, best_effort=True),
    Topic.HELM_COMMAND: Channel(messages.HelmCommand),
    Topic.HELM_STATUS: Channel(messages.HelmStatus, depth=1, latched=True),
    Topic.MISSION_STATUS: Channel(messages.MissionStatus, depth=1, latched=True),
    Topic.ORDERS: Channel(messages.Orders, depth=1, latched=True),
    Topic.OPERATOR_COMMANDS: Channel(messages.OperatorCommand, depth=100),
    Topic.EVENTS: Channel(messages.Event, depth=100, latched=True),
    Topic.TRUTH: Channel(messages.Truth, depth=1000),
}

RUN_MISSION = "mission/run"
HOLD = "mission/hold"
RESUME = "mission/resume"
RETURN = "mission/return"
ABORT = "mission/abort"
SET_MODE = "helm/set_mode"
STOP = "helm/stop"
CLEAR_STOP = "helm/clear_stop"
OPERATOR_LINK = "operator/link"
PLAN = "planner/plan"
ROUTE = "router/route"
PLAN_SAMPLE = "sampler/plan"
WAYPOINTS = "waypoints"
CURRENT_GOAL = "waypoints/goal"
UPDATE_REFERENCE = "controller/update_reference"
DIAGNOSTICS = "diagnostics"
HEARTBEAT = "heartbeat"
REMAINING = "mission/remaining"
PROTECTION = "mission/protection"

_UNRECORDED = {REMAINING: Channel(messages.Remaining, depth=1, latched=True)}


def channel_of(topic: str) -> Channel:
    return _UNRECORDED.get(topic) or CHANNELS[Topic(topic)]
