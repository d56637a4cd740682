"""Topic names, relative to a boat's namespace. Lockstep runs record under the same names."""

from enum import StrEnum


class Topic(StrEnum):
    FIX = "fix"  # Fix
    HEADING = "heading"  # Heading
    BATTERY = "battery"  # Battery
    WATER = "water"  # WaterSample
    CONTACT_REPORTS = "contact_reports"  # ContactReports
    ODOMETRY = "odom"  # Odometry
    NAVIGATION_STATUS = "navigation/status"  # NavigationStatus
    CONTACTS = "contacts"  # Contacts
    PLAN = "plan"  # PlanResult
    CURRENT_ESTIMATE = "current/estimate"  # CurrentEstimate
    CURRENT_MODEL = "current/model"  # CurrentModel
    ROUTE = "route"  # RouteResult
    SAMPLE_PLAN = "sample_plan"  # SampleResult
    CONTROLLER_STATUS = "controller/status"  # ControllerStatus
    AUTONOMOUS_HELM = "helm/autonomous"  # HelmCommand
    MANUAL_HELM = "helm/manual"  # HelmCommand
    HELM_COMMAND = "helm/command"  # HelmCommand
    HELM_STATUS = "helm/status"  # HelmStatus
    MISSION_STATUS = "mission/status"  # MissionStatus
    ORDERS = "mission/orders"  # Orders
    OPERATOR_COMMANDS = "operator/commands"  # OperatorCommand
    EVENTS = "events"  # Event
    TRUTH = "sim/truth"  # Truth
