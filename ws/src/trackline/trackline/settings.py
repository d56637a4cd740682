"""Every setting, declared once. Files, `--set`, ROS parameters and the settings page all come from here."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import Field, asdict, field, fields
from typing import Any, Literal

from trackline.errors import InputError
from trackline.records import Record, described, ranged


class SurveySettings(Record):
    half_width_m: float = ranged(2.0, 0.2, 50, "m", "A line is covered where the boat is this close to it")
    max_turn_rate_rps: float = ranged(
        0.1, 0.01, 3, "rad/s", "A line is covered only while the boat turns no faster than this, over 2 s"
    )
    max_gap_m: float = ranged(4.0, 0.5, 100, "m", "Gaps up to this long are not sailed again")
    doubt: float = ranged(
        0.15,
        0,
        0.5,
        "",
        "Share of the half width, turn rate and gap limits that is given up for navigation error",
    )
    run_in_m: float = ranged(2.0, 0, 200, "m", "Straight run before a line, where there is room")
    overlap_m: float = ranged(5.0, 0, 200, "m", "Line sailed again when a mission resumes part way along it")


class PlannerSettings(Record):
    method: Literal["rbpc", "potential_field"] = described(
        "The planner; potential_field is a baseline that can run aground", "rbpc"
    )
    heuristic: Literal["foresight", "sum", "euclidean_tsp", "dubins_tsp"] = described(
        "Cost beyond the horizon; only foresight knows land and traffic", "foresight"
    )
    tsp_neighbours: int = ranged(0, 0, 8, "", "TSP heuristics try only this many nearest lines; 0 tries all")
    contact_model: Literal["rectangle", "gaussian"] = described("Shape of contact cost", "rectangle")
    avoid_contacts: bool = described("False ignores all traffic", True)
    speed_mps: float = ranged(2.0, 0.1, 15, "m/s", "Speed over the ground")
    slow_speed_mps: float = ranged(1.0, 0, 15, "m/s", "Second speed, for giving way; 0 for none")
    turning_radius_m: float = ranged(8.0, 0.3, 200, "m", "Tightest planned turn; widened in a current")
    coverage_radius_m: float = ranged(100.0, 0.3, 5000, "m", "Radius of turns made while covering a line")
    horizon_s: float = ranged(30.0, 5, 180, "s", "Length of a plan")
    min_plan_s: float = ranged(5.0, 2, 60, "s", "A plan runs at least this long past the end of the work")
    foresight_s: float = ranged(1800.0, 0, 7200, "s", "How far ahead traffic is considered")
    branching: int = ranged(9, 1, 32, "", "Samples joined to each vertex")
    initial_samples: int = ranged(100, 8, 4096, "", "Samples in the first batch; each batch doubles them")
    coverage_paths: bool = described("Try two-arc paths onto a nearby line", True)
    land_margin_m: float = ranged(2.5, 0.1, 200, "m", "Least distance from the boat's centre to land")
    land_comfort_m: float = ranged(6.0, 0.1, 500, "m", "Distance from land kept where it costs little")
    fence_margin_m: float = ranged(
        3.0, 0.5, 500, "m", "Water this near the geofence or a keep-out counts as land"
    )
    enter_dead_end: bool = described(
        "Sail one line, last, that leaves the boat with no room to turn round", False
    )
    contact_margin_m: float = ranged(3.0, 0, 500, "m", "Least distance from the boat's centre to a contact")
    contact_comfort_m: float = ranged(7.0, 0, 1000, "m", "Distance from contacts kept where it costs little")
    collision_penalty: float = ranged(600.0, 1, 1e6, "s/s", "Cost of each second inside a contact")
    max_expansions: int = ranged(160, 10, 5000, "", "Work limit of one call")
    deadline_s: float = ranged(0.5, 0.005, 10, "s", "Wall-clock limit of one call; not used in lockstep")

    def __post_init__(self) -> None:
        if self.min_plan_s > self.horizon_s:
            raise ValueError("min_plan_s must not exceed horizon_s")


class LatticeSettings(Record):
    speed_mps: float = ranged(1.5, 0.1, 15, "m/s", "Top speed of a manoeuvre, through the water")
    margin_m: float = ranged(0.8, 0.05, 50, "m", "Least room between the hull and what it passes")
    comfort_m: float = ranged(2.0, 0.05, 100, "m", "Room kept wherever there is a way that keeps it")
    heading_tolerance_deg: float = ranged(15.0, 5, 90, "deg", "A pose is reached within this of its heading")
    stopping: Literal["network", "table", "first", "best"] = described(
        "What ends a search: a learnt policy, the first plan or the best", "network"
    )
    expansions_per_s: float = ranged(1e6, 1e4, 1e8, "1/s", "Speed of the search on the boat's computer")
    max_expansions: int = ranged(1_000_000, 1000, 1e8, "", "Work limit of one search, over all its calls")


class ColregsSettings(Record):
    enabled: bool = described("Keep the rules of the road with vessels under way", True)
    give_way_to_all: bool = described("Give way even where the rules say to stand on", False)
    passing_lengths: float = ranged(
        0.75, 0, 20, "", "A vessel's safe distance is planner.contact_margin_m, plus this many of its lengths"
    )
    passing_s: float = ranged(0.5, 0, 120, "s", "A vessel's safe distance also includes its run in this time")
    notice_s: float = ranged(
        30.0,
        10,
        1200,
        "s",
        "Act this long before that distance is reached, and sooner for a large vessel",
    )


class ControllerSettings(Record):
    step_s: float = ranged(1.0, 0.2, 3, "s", "How long each predicted control is held")
    depth: int = ranged(4, 1, 8, "", "Steps of look-ahead")
    rudder_granularity: float = ranged(0.0625, 0.005, 1, "", "Step between neighbouring rudder values")
    throttle_granularity: float = ranged(0.125, 0.005, 1, "", "Step between neighbouring throttle values")
    distance_weight: float = ranged(1.0, 0, 1000, "", "Weight of exp(position error in m)")
    heading_weight: float = ranged(20.0, 0, 1000, "1/rad", "Weight of heading error")
    speed_weight: float = ranged(5.0, 0, 1000, "s/m", "Weight of speed error")
    achievable_score: float = ranged(15.0, 0, 1000, "", "Highest score at which a plan counts as achievable")
    achievable_offset_m: float = ranged(
        1.0, 0.05, 50, "m", "Furthest to one side of a plan at which it counts as achievable"
    )
    estimate_disturbance: bool = described("Estimate current and wind from the boat's motion", True)
    disturbance_window_s: float = ranged(
        60.0, 5, 600, "s", "Length of motion from which current and wind are estimated"
    )
    deadline_s: float = ranged(0.05, 0.001, 0.1, "s", "Wall-clock limit of one step; not used in lockstep")


class ExecutiveSettings(Record):
    plan_period_s: float = ranged(1.0, 0.3, 2, "s", "Time between plans, and how far ahead each one starts")
    reply_timeout_s: float = ranged(3.0, 0.5, 60, "s", "Wait for the planner or controller to answer")
    failure_timeout_s: float = ranged(30.0, 1, 3600, "s", "The mission fails after this long without a plan")
    stall_timeout_s: float = ranged(120.0, 10, 7200, "s", "A goal is given up after this long no nearer")
    traffic_patience_s: float = ranged(
        3600.0, 10, 86400, "s", "A goal is given up after traffic has kept the boat from it this long"
    )
    hold_radius_m: float = ranged(15.0, 0.5, 500, "m", "Room the boat may use when it holds")


Acceptance = Literal["always", "difference", "projected", "combined", "sampled"]


class TransitSettings(Record):
    acceptance: Acceptance = described(
        "The test that a new route must pass to replace the one in hand", "projected"
    )
    replan_period_s: float = ranged(60.0, 5, 86400, "s", "Time between routes")
    always_learn: bool = described("Learn the current with no forecast or transit too", False)
    forecast_error_mps: float = ranged(
        0.2, 0.01, 3, "m/s", "Error expected of the forecast, until it is learnt"
    )
    error_length_m: float = ranged(
        2500.0, 10, 1e5, "m", "Distance over which the forecast's error changes, until it is learnt"
    )
    memory_s: float = ranged(
        10000.0, 60, 1e6, "s", "Time over which the forecast's error changes, and is forgotten"
    )


class WaypointsSettings(Record):
    radius_m: float = ranged(0.0, 0, 500, "m", "Turn this near each waypoint; 0 leaves it to the policy")


Action = Literal["warn", "hold", "return", "stop"]


def _action(default: Action, when: str) -> Any:
    return described(f"What to do when {when}", default)


class FailsafeSettings(Record):
    fix_action: Action = _action("hold", "the fix is lost, frozen or jumps, or odometry stops otherwise")
    fix_timeout_s: float = ranged(1.0, 0.3, 600, "s", "Time without odometry before fix_action is taken")
    heading_action: Action = _action("stop", "the heading is at odds with the course")
    heading_limit_deg: float = ranged(
        30.0, 10, 170, "deg", "Most that heading and course may differ, beyond what current explains"
    )
    heading_timeout_s: float = ranged(
        5.0, 1, 600, "s", "Time beyond heading_limit_deg before heading_action is taken"
    )
    link_action: Action = _action("return", "an operator who was heard falls silent, in autonomous")
    link_timeout_s: float = ranged(30.0, 2, 86400, "s", "The operator's silence before link_action is taken")
    manual_link_action: Action = _action(
        "hold", "the operator falls silent in manual, with a mission in hand"
    )
    manual_link_timeout_s: float = ranged(
        5.0, 2, 86400, "s", "The operator's silence before manual_link_action is taken"
    )
    planner_action: Action = _action("hold", "the planner does not answer")
    planner_timeout_s: float = ranged(
        5.0, 2, 600, "s", "The planner's silence before planner_action is taken"
    )
    controller_action: Action = _action("hold", "the controller does not answer odometry")
    controller_timeout_s: float = ranged(
        2.0, 0.5, 600, "s", "The controller's silence before controller_action is taken"
    )
    helm_timeout_s: float = ranged(3.0, 1.5, 600, "s", "The mission pauses when the helm is silent this long")
    recorder_action: Action = _action("hold", "a recorder that was heard falls silent")
    recorder_timeout_s: float = ranged(
        10.0, 5, 3600, "s", "The recorder's silence before recorder_action is taken"
    )
    motion_action: Action = _action("stop", "the boat is driven and does not move or turn")
    motion_timeout_s: float = ranged(10.0, 3, 600, "s", "Time without motion before motion_action is taken")
    fence_action: Action = _action("hold", "the boat is outside the geofence, or in a keep-out")
    fence_timeout_s: float = ranged(
        1.0, 0, 600, "s", "Time outside the fence, or in a keep-out, before fence_action is taken"
    )
    battery_action: Action = _action("return", "the charge is down to what the way home needs")
    battery_reserve: float = ranged(0.15, 0, 0.95, "", "Share of a full battery that should be left at home")
    battery_timeout_s: float = ranged(
        10.0, 0, 600, "s", "Time at a low charge before battery_action is taken"
    )
    clock_action: Action = _action("hold", "the clock steps back, or more than 5 s forward")


class HelmSettings(Record):
    command_timeout_s: float = ranged(0.5, 0.1, 5, "s", "Older commands give zero thrust")
    executive_timeout_s: float = ranged(3.0, 1.5, 600, "s", "An executive silent this long ends autonomous")


class NavigationSettings(Record):
    sensor_timeout_s: float = ranged(2.0, 0.2, 30, "s", "Odometry stops when fix or heading is this old")
    max_sigma_m: float = ranged(30.0, 0.01, 1000, "m", "A fix that states a larger error counts as none")
    jump_m: float = ranged(5.0, 0.1, 1000, "m", "A lasting step in the fix of more than this is a fault")
    contact_timeout_s: float = ranged(400.0, 1, 3600, "s", "A contact is dropped this long after its report")
    contact_growth_mps: float = ranged(
        0.4, 0, 10, "m/s", "Growth of each side of a moving contact, once its report is 2 s old"
    )


class NmeaSettings(Record):
    antenna_forward_m: float = ranged(0.0, -50, 50, "m", "How far the antenna is ahead of the boat's centre")
    antenna_port_m: float = ranged(0.0, -50, 50, "m", "How far the antenna is to port of the boat's centre")
    heading_offset_deg: float = ranged(0.0, -180, 180, "deg", "Added to the compass, for how it is mounted")
    variation_deg: float = ranged(
        0.0, -180, 180, "deg", "Magnetic variation, east positive; 0 takes it from HDG or RMC"
    )
    own_mmsi: int = ranged(0, 0, 999_999_999, "", "The boat's own AIS number; 0 learns it from VDO")


class MonitorSettings(Record):
    take_goals: bool = described("RViz's goal tool may send the boat somewhere", True)
    scale: float = ranged(1.0, 0.1, 1000, "", "Size of lines and text in RViz, over what suits the hull")


class SimulationSettings(Record):
    thrust_noise: float = ranged(0.1, 0, 5, "", "Standard deviation of thrust, as a share of it")
    drag_noise: float = ranged(0.1, 0, 5, "", "Standard deviation of drag, as a share of it")
    rudder_noise_deg: float = ranged(0.25, 0, 30, "deg", "Standard deviation of rudder angle")
    current_speed_noise: float = ranged(0.1, 0, 5, "", "Standard deviation of current speed, as a share")
    current_direction_noise_rad: float = ranged(
        0.25, 0, 10, "rad", "Standard deviation of the current's direction"
    )
    fix_noise_m: float = ranged(0.15, 0, 20, "m", "Standard deviation of each fix, on each axis")
    fix_wander_m: float = ranged(0.08, 0, 20, "m", "Standard deviation of the fix's slow error")
    heading_noise_deg: float = ranged(0.5, 0, 30, "deg", "Standard deviation of heading")
    gyro_noise_rps: float = ranged(0.005, 0, 1, "rad/s", "Standard deviation of turn rate")
    water_speed_sensor: bool = described("The boat measures speed through the water", False)
    water_speed_noise_mps: float = ranged(
        0.03, 0, 2, "m/s", "Standard deviation of the measured speed through the water"
    )
    contact_noise_m: float = ranged(0.2, 0, 50, "m", "Standard deviation of a contact's reported position")
    thrust_scale: float = ranged(1.0, 0, 4, "", "The simulated boat's thrust over the vessel file's")
    drag_scale: float = ranged(1.0, 0.25, 4, "", "The simulated boat's drag over the vessel file's")
    turn_scale: float = ranged(1.0, 0, 4, "", "The simulated boat's turning over the vessel file's")
    actuator_delay_s: float = ranged(0.0, 0, 2, "s", "Time before a command takes effect")
    planning_latency_s: float = ranged(0.2, 0, 10, "s", "Time a plan takes to arrive, in lockstep")
    fault: Literal[
        "none", "fix_lost", "fix_frozen", "fix_jump", "not_a_number", "compass", "no_thrust", "clock_back"
    ] = described("A fault to rehearse the failsafes with", "none")
    fault_at_s: float = ranged(30.0, 0, 1e6, "s", "When the fault begins, from casting off")
    fault_lasts_s: float = ranged(1e6, 0, 1e6, "s", "How long the fault lasts")


class Settings(Record):
    survey: SurveySettings = field(default_factory=SurveySettings)
    planner: PlannerSettings = field(default_factory=PlannerSettings)
    lattice: LatticeSettings = field(default_factory=LatticeSettings)
    colregs: ColregsSettings = field(default_factory=ColregsSettings)
    controller: ControllerSettings = field(default_factory=ControllerSettings)
    executive: ExecutiveSettings = field(default_factory=ExecutiveSettings)
    transit: TransitSettings = field(default_factory=TransitSettings)
    waypoints: WaypointsSettings = field(default_factory=WaypointsSettings)
    failsafe: FailsafeSettings = field(default_factory=FailsafeSettings)
    helm: HelmSettings = field(default_factory=HelmSettings)
    navigation: NavigationSettings = field(default_factory=NavigationSettings)
    nmea: NmeaSettings = field(default_factory=NmeaSettings)
    monitor: MonitorSettings = field(default_factory=MonitorSettings)
    simulation: SimulationSettings = field(default_factory=SimulationSettings)

    def declarations(self) -> Iterator[tuple[str, Any, Field[Any]]]:
        """Each setting's dotted name, value and declaration."""
        for section_name, section in vars(self).items():
            for declaration in fields(section):
                yield f"{section_name}.{declaration.name}", getattr(section, declaration.name), declaration

    def updated(self, changes: Mapping[str, object]) -> "Settings":
        """A copy with `changes`, keyed by dotted name. Values may be text."""
        from pydantic import ValidationError

        known = {name: value for name, value, _ in self.declarations()}
        values = asdict(self)
        for name, value in changes.items():
            if name not in known:
                close = difflib.get_close_matches(name, known, n=1, cutoff=0.5)
                hint = f"; did you mean {close[0]}?" if close else ""
                raise InputError(f"unknown setting {name!r}{hint}")
            if isinstance(value, bool) and not isinstance(known[name], bool):
                raise InputError(f"setting {name}: true or false is not a value it takes")
            section, key = name.split(".")
            values[section][key] = value.strip().lower() if isinstance(value, str) else value
        try:
            return Settings.checked(values)
        except ValidationError as error:
            first = error.errors()[0]
            name = ".".join(map(str, first["loc"]))
            given = f" (got {first['input']!r})" if name in known else ""
            raise InputError(f"setting {name}: {first['msg'].removeprefix('Value error, ')}{given}") from None
