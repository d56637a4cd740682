"""What the parts tell each other. Each has a ROS message; in lockstep they are passed as they are."""

import cmath
import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple, Self

from trackline.geometry.outlines import Point
from trackline.geometry.trajectory import TrackPoint, Trajectory
from trackline.ros_forms import (
    BOAT_FRAME,
    MAP_FRAME,
    Make,
    diagonal,
    header,
    point,
    quaternion,
    read_points,
    seconds,
    sigma_of,
    vector,
    yaw_of,
)
from trackline.world.pieces import Gap, Piece
from trackline.world.sampling.information import Raster
from trackline.world.sampling.target import SampleTarget
from trackline.world.site_map import KeepOut
from trackline.world.traffic.contact import Contact, Encounter


@dataclass(frozen=True)
class Contacts:
    """Every contact now being tracked."""

    time_s: float
    contacts: tuple[Contact, ...]

    FRAME = MAP_FRAME


@dataclass(frozen=True)
class Odometry:
    """Pose and velocity over the ground, all in the map frame."""

    time_s: float
    x: float
    y: float
    yaw: float
    east_mps: float
    north_mps: float
    yaw_rate: float
    position_sigma_m: float = 0.0

    ROS_TYPE = "nav_msgs/msg/Odometry"

    @property
    def is_finite(self) -> bool:
        return all(map(math.isfinite, vars(self).values()))

    @property
    def track_point(self) -> TrackPoint:
        course, speed = math.atan2(self.north_mps, self.east_mps), math.hypot(self.east_mps, self.north_mps)
        return TrackPoint(self.time_s, self.x, self.y, course, speed)

    def to_ros(self, make: Make) -> Any:
        """The twist is in the boat's frame, as nav_msgs/Odometry requires."""
        velocity = complex(self.east_mps, self.north_mps) * cmath.rect(1.0, -self.yaw)
        variance = self.position_sigma_m**2
        pose = make(
            "geometry_msgs/msg/Pose",
            position=point(make, self.x, self.y),
            orientation=quaternion(make, self.yaw),
        )
        twist = make(
            "geometry_msgs/msg/Twist",
            linear=vector(make, velocity.real, velocity.imag),
            angular=vector(make, z=self.yaw_rate),
        )
        covariance = diagonal(6, variance, variance)
        return make(
            self.ROS_TYPE,
            header=header(make, self.time_s, MAP_FRAME),
            child_frame_id=BOAT_FRAME,
            pose=make("geometry_msgs/msg/PoseWithCovariance", pose=pose, covariance=covariance),
            twist=make("geometry_msgs/msg/TwistWithCovariance", twist=twist, covariance=diagonal(6)),
        )

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        pose, twist, covariance = message.pose.pose, message.twist.twist, message.pose.covariance
        yaw = yaw_of(pose.orientation)
        velocity = complex(twist.linear.x, twist.linear.y) * cmath.rect(1.0, yaw)
        return cls(
            time_s=seconds(message.header.stamp),
            x=pose.position.x,
            y=pose.position.y,
            yaw=yaw,
            east_mps=velocity.real,
            north_mps=velocity.imag,
            yaw_rate=twist.angular.z,
            position_sigma_m=sigma_of(max(covariance[0], covariance[7])),
        )


class Fault(StrEnum):
    """What a failsafe answers. Each is also the code of the event that reports it."""

    FIX_LOST = "fix_lost"
    FIX_FROZEN = "fix_frozen"
    FIX_JUMPED = "fix_jumped"
    HEADING_LOST = "heading_lost"
    HEADING_WRONG = "heading_wrong"
    NAVIGATION_DEAD = "navigation_dead"
    PLANNER_DEAD = "planner_dead"
    CONTROLLER_DEAD = "controller_dead"
    HELM_DEAD = "helm_dead"
    EXECUTIVE_DEAD = "executive_dead"
    RECORDER_DEAD = "recorder_dead"
    LINK_LOST = "link_lost"
    NOT_MOVING = "not_moving"
    OUTSIDE_FENCE = "outside_fence"
    BATTERY_LOW = "battery_low"
    CLOCK_STEPPED = "clock_stepped"


@dataclass(frozen=True)
class NavigationStatus:
    time_s: float
    fault: Fault | None  # why there is no odometry

    FRAME = ""


@dataclass(frozen=True)
class Truth:
    """The simulator's own state, for the record only."""

    state: Odometry
    elapsed_s: float  # since the boat cast off; 0 until then
    energy_j: float
    aground: bool
    team: tuple[Contact, ...] = ()  # the other boats, once a second; their times count from casting off


class PilotingMode(StrEnum):
    STANDBY = "standby"
    MANUAL = "manual"
    AUTONOMOUS = "autonomous"


@dataclass(frozen=True)
class ModeRequest:
    mode: str  # as it was typed
    from_executive: bool = False  # so it is not recorded as an operator's command


@dataclass(frozen=True)
class HelmCommand:
    time_s: float
    throttle: float  # -1 astern to 1 ahead
    rudder: float  # -1 port to 1 starboard

    FRAME = BOAT_FRAME


@dataclass(frozen=True)
class HelmStatus:
    time_s: float
    mode: PilotingMode
    problem: str  # why thrust is zero outside standby; empty when commands are passing
    stopped: bool = False  # the emergency stop is latched, which keeps the mode at standby

    FRAME = ""


@dataclass(frozen=True)
class ControllerStatus:
    time_s: float
    tracking: bool
    cross_track_m: float  # left of the plan
    drift_east_mps: float
    drift_north_mps: float
    depth: int
    compute_s: float = 0.0  # filled in by whoever holds a clock
    prediction: tuple[TrackPoint, ...] = ()  # where the chosen controls lead; told about once a second

    FRAME = MAP_FRAME


@dataclass(frozen=True)
class ReferenceUpdate:
    """Gives the controller a plan, or with `stop` takes its plan away; with neither, it only asks."""

    request: int
    plan_from_s: float  # the time that the verdict should be about
    trajectory: Trajectory | None = None
    stop: bool = False


class HullState(NamedTuple):
    """Where the hull lies and points, and its speed ahead through the water."""

    x: float
    y: float
    yaw: float
    surge: float


@dataclass(frozen=True)
class Verdict:
    request: int
    start: TrackPoint | None  # on the plan if that is achievable; None without odometry
    achievable: bool
    drift_east_mps: float
    drift_north_mps: float
    hull: HullState | None = None  # expected at the time of `start`


class RoutePoint(NamedTuple):
    time_s: float
    x: float
    y: float


class GoalKind(StrEnum):
    SURVEY = "survey"
    REACH = "reach"
    STATION = "station"
    POSE = "pose"  # reach the circle on a heading
    DOCK = "dock"  # and stop there
    FOLLOW = "follow"  # pass the waypoints in order


@dataclass(frozen=True)
class Goal:
    """Pieces to cover, or a circle to reach or stay in."""

    kind: GoalKind
    pieces: tuple[Piece, ...] = ()
    x: float = 0.0
    y: float = 0.0
    radius_m: float = 0.0
    speed_mps: float = 0.0  # over the ground; 0 for the planner's usual speed
    heading: float = 0.0  # of a pose or a berth
    waypoints: tuple[Point, ...] = ()


@dataclass(frozen=True)
class FollowedPath:
    """One way in which the waypoint judge would have the boat go, whatever is in the way."""

    steps: Trajectory | None
    passes: tuple[RoutePoint, ...]  # where each waypoint is ticked off


@dataclass(frozen=True)
class PlanRequest:
    request: int
    start: TrackPoint
    goal: Goal
    contacts: tuple[Contact, ...] = ()
    previous: Trajectory | None = None  # given only when `start` lies on it
    drift_east_mps: float = 0.0
    drift_north_mps: float = 0.0
    hull: HullState | None = None  # None is a boat that points along the course of `start`
    judged: tuple[FollowedPath, ...] = ()  # through waypoints, best first; without any the planner judges


class PlanFailure(StrEnum):
    BAD_REQUEST = "bad_request"
    START_ON_LAND = "start_on_land"
    NO_SAFE_PATH = "no_safe_path"
    OUT_OF_TIME = "out_of_time"


class PlannerState(StrEnum):
    """Who has the boat, and to what end. docs/planner.md says when each is taken."""

    OPEN_WATER = "open_water"
    GIVING_WAY = "giving_way"  # to traffic, in open water
    FOLLOWING = "following"  # the waypoint judge's path
    REENTERING = "reentering"  # the fence, or leaving a keep-out
    LEAVING = "leaving"  # tight water; from here on, the lattice has the boat
    CLOSING_IN = "closing_in"  # on a berth, a pose or a place in tight water
    WAITING = "waiting"  # lying still until a manoeuvre is found, or is clear of traffic
    LYING = "lying"  # still, where there is no room to circle
    RETREATING = "retreating"  # out of the way of traffic

    @property
    def is_under_way(self) -> bool:
        return self in (self.OPEN_WATER, self.GIVING_WAY, self.FOLLOWING, self.REENTERING)


@dataclass(frozen=True)
class PlanResult:
    """A trajectory or a failure. Where no part of the goal can be reached, the trajectory keeps station."""

    request: int
    time_s: float  # of the start
    trajectory: Trajectory | None
    failure: PlanFailure | None = None
    blocked: tuple[Gap, ...] = ()  # pieces of a survey that cannot be sailed
    unreachable: bool = False  # the circle cannot be reached
    target: Piece | None = None  # the piece being made for
    distance_to_go_m: float = 0.0  # to the far end of the target, or to the circle
    giving_way: bool = False  # waiting for traffic, or going round it
    contact_s: float = 0.0  # time inside contacts that could not be planned away
    expansions: int = 0
    compute_s: float = 0.0  # filled in by whoever holds a clock
    reason: str = ""  # for a failure or an unreachable goal, in words, where more can be said
    encounters: tuple[Encounter, ...] = ()
    passes: tuple[RoutePoint, ...] = ()  # where the trajectory ticks off each of the first waypoints
    warning: str = ""  # for the operator, if waypoints are judged by the safe rule
    state: PlannerState | None = None  # None with a failure

    FRAME = MAP_FRAME

    @property
    def is_detour(self) -> bool:
        """The boat is not making for the goal, so the distance to go says nothing of progress."""
        return self.giving_way or self.state in (
            PlannerState.REENTERING,
            PlannerState.LEAVING,
            PlannerState.WAITING,
        )

    @property
    def is_in_tight_water(self) -> bool:
        if self.state is None:  # from a failure, or from another program that serves the plan
            return self.trajectory is not None and self.trajectory.headings is not None
        return not self.state.is_under_way


@dataclass(frozen=True)
class CurrentEstimate:
    """What carries the boat along where it is now."""

    time_s: float
    east_mps: float
    north_mps: float
    variance: float  # of each component

    FRAME = MAP_FRAME


@dataclass(frozen=True)
class RouteRequest:
    request: int
    start: RoutePoint
    x: float
    y: float
    deadline_s: float = 0.0  # by the clock; 0 for none
    previous: tuple[RoutePoint, ...] = ()  # the rest of the route in hand, from `start`
    quote: bool = False  # only the cost is wanted


@dataclass(frozen=True)
class RouteResult:
    request: int
    time_s: float  # of the start
    points: tuple[RoutePoint, ...] = ()
    energy_j: float = 0.0
    energy_sigma_j: float = 0.0  # from doubt about the current
    is_new: bool = False  # False when the route in hand was kept
    problem: str = ""  # why there is no route, or what is amiss with this one

    FRAME = MAP_FRAME


@dataclass(frozen=True)
class SampleRequest:
    number: int  # the task's index in its mission
    start: TrackPoint
    task: SampleTarget
    drift_mps: float = 0.0


@dataclass(frozen=True)
class SampleResult:
    number: int
    time_s: float  # of the start
    waypoints: tuple[Point, ...] = ()
    information: float = 0.0  # expected
    sigma: float = 0.0
    variance: Raster | None = None  # of the current, if that is what was planned for
    problem: str = ""  # why there are no waypoints

    FRAME = MAP_FRAME


class MissionState(StrEnum):
    IDLE = "idle"
    RUNNING = "running"
    HOLDING = "holding"
    RETURNING = "returning"
    PAUSED = "paused"
    FINISHED = "finished"


class Outcome(StrEnum):
    COMPLETE = "complete"
    PARTIAL = "partial"  # finished, with parts that could not be reached
    FAILED = "failed"
    ABORTED = "aborted"


@dataclass(frozen=True)
class MissionStatus:
    time_s: float
    state: MissionState
    outcome: Outcome | None = None  # set from the end of a mission until the next starts
    detail: str = ""
    task: int = 0  # index of the task in hand
    task_count: int = 0
    elapsed_s: float = 0.0
    progress: float = 0.0  # 0 to 1
    covered_m: float = 0.0
    total_m: float = 0.0
    plans: int = 0  # judged by the controller
    achievable_plans: int = 0
    gaps: tuple[Gap, ...] = ()  # given with the outcome
    faults: tuple[Fault, ...] = ()  # those that have tripped and not cleared
    origin_latitude_deg: float = 0.0  # of the map frame
    origin_longitude_deg: float = 0.0

    FRAME = MAP_FRAME


class Command(StrEnum):
    """What an operator can say to a boat, besides starting a mission."""

    HOLD = "hold"
    RESUME = "resume"
    RETURN = "return"
    ABORT = "abort"
    STANDBY = "standby"
    MANUAL = "manual"
    AUTONOMOUS = "autonomous"
    STOP = "stop"
    CLEAR_STOP = "clear_stop"
    STAY = "stay"  # the operator's link is up
    SIGN_OFF = "sign_off"


@dataclass(frozen=True)
class OperatorCommand:
    """A command as it was heard, whether or not it was obeyed. For the record only."""

    time_s: float
    command: Command

    FRAME = ""


@dataclass(frozen=True)
class Remaining:
    """What is left of the mission's survey lines, for displays."""

    time_s: float
    line_count: int
    left: tuple[Piece, ...]
    given_up: tuple[Gap, ...]
    home_x: float
    home_y: float

    FRAME = MAP_FRAME


@dataclass(frozen=True)
class KeepOuts:
    """All that are in force."""

    time_s: float
    keep_outs: tuple[KeepOut, ...]

    FRAME = MAP_FRAME


class Severity(StrEnum):
    INFO = "info"
    WARNING = "warning"
    ALARM = "alarm"


@dataclass(frozen=True)
class Event:
    time_s: float
    severity: Severity
    code: str
    text: str

    FRAME = ""


@dataclass(frozen=True)
class Heartbeat:
    """A node has done all its work up to this time."""

    time_s: float
    node: str


@dataclass(frozen=True)
class Text:
    data: str

    ROS_TYPE = "std_msgs/msg/String"


@dataclass(frozen=True)
class Flag:
    data: bool

    ROS_TYPE = "std_msgs/msg/Bool"


@dataclass(frozen=True)
class WaypointPath:
    """Waypoints for another autopilot's follower."""

    frame: str
    points: tuple[Point, ...]

    ROS_TYPE = "nav_msgs/msg/Path"

    @classmethod
    def from_ros(cls, message: Any) -> Self:
        points = read_points(stamped.pose.position for stamped in message.poses)
        return cls(message.header.frame_id or MAP_FRAME, points)


@dataclass(frozen=True)
class CurrentWaypoint:
    """The one of them to steer for."""

    time_s: float
    frame: str
    point: Point

    ROS_TYPE = "geometry_msgs/msg/PoseStamped"

    def to_ros(self, make: Make) -> Any:
        pose = make(
            "geometry_msgs/msg/Pose", position=point(make, *self.point), orientation=quaternion(make, 0)
        )
        return make(self.ROS_TYPE, header=header(make, self.time_s, self.frame), pose=pose)
