"""Brown's .scenario_config files, and what each of their names means here."""

import difflib
import math
from dataclasses import dataclass, field, replace
from pathlib import Path

from trackline.errors import InputError
from trackline.formats.drafting.draft import MAX_CURRENT_MPS
from trackline.formats.drafting.layers import Change
from trackline.formats.syntax.text import Statement, number, quoted, read_statements
from trackline.geometry.angles import from_compass
from trackline.settings import PlannerSettings
from trackline.world.currents.flow import Flow

_NUMBERS = {
    "non_coverage_turning_radius": "planner.turning_radius_m",
    "coverage_turning_radius": "planner.coverage_radius_m",
    "max_speed": "planner.speed_mps",
    "slow_speed": "planner.slow_speed_mps",
    "branching_factor": "planner.branching",
    "time_horizon": "planner.horizon_s",
    "time_minimum": "planner.min_plan_s",
    "initial_samples": "planner.initial_samples",
    "rudder_granularity": "controller.rudder_granularity",
    "throttle_granularity": "controller.throttle_granularity",
    "distance_weight": "controller.distance_weight",
    "heading_weight": "controller.heading_weight",
    "speed_weight": "controller.speed_weight",
    "achievable_threshold": "controller.achievable_score",
    "jitter_thrust": "simulation.thrust_noise",
    "jitter_rudder": "simulation.rudder_noise_deg",
    "jitter_drag": "simulation.drag_noise",
    "jitter_current_speed": "simulation.current_speed_noise",
    "jitter_current_direction": "simulation.current_direction_noise_rad",
}
# What 0, 1 and so on select. False and True are 0 and 1.
_CHOICES: dict[str, dict[str, tuple[object, ...]]] = {
    "heuristic": {
        "planner.heuristic": ("euclidean_tsp", "euclidean_tsp", "sum", "dubins_tsp", "dubins_tsp"),
        "planner.tsp_neighbours": (0, 2, 0, 0, 2),
    },
    "dynamic_obstacles": {"planner.contact_model": ("rectangle", "gaussian")},
    "use_brown_paths": {"planner.coverage_paths": (False, True)},
    "ignore_dynamic_obstacles": {"planner.avoid_contacts": (True, False)},
    "use_potential_fields_planner": {"planner.method": ("rbpc", "potential_field")},
    "current_estimation": {"controller.estimate_disturbance": (False, True)},
}
_WITHOUT_EFFECT = ("collision_checking_increment", "dump_visualization", "visualization_file")
NAMES = (*_NUMBERS, *_CHOICES, *_WITHOUT_EFFECT, "line_width", "current_speed", "current_direction")
_TRUTH = {"false": 0, "no": 0, "off": 0, "true": 1, "yes": 1, "on": 1}


@dataclass(frozen=True)
class Config:
    """The statements in force so far."""

    given: dict[str, Change] = field(default_factory=dict)
    current_mps: float = 0.5
    current_toward_deg: float = 90.0

    @property
    def current(self) -> Flow:
        direction = from_compass(self.current_toward_deg)
        return Flow(self.current_mps * math.cos(direction), self.current_mps * math.sin(direction))

    @property
    def changes(self) -> list[Change]:
        """A second radius or speed that is zero, or equal to the first, is not used (Brown A.1)."""
        given, defaults = dict(self.given), PlannerSettings()
        values = {name: change.value for name, change in given.items()}
        radius, slow = "planner.coverage_radius_m", "planner.slow_speed_mps"
        if values.get(radius) == 0:
            tight = values.get("planner.turning_radius_m", defaults.turning_radius_m)
            given[radius] = given[radius]._replace(value=tight)
        if values.get(slow) == values.get("planner.speed_mps", defaults.speed_mps):
            given[slow] = given[slow]._replace(value=0.0)
        return list(given.values())

    def with_file(self, path: Path) -> "Config":
        config, statements = self, read_statements(path)
        if not statements:
            raise InputError(f"{path} sets nothing")
        for statement in statements:
            config = config.with_statement(statement)
        return config

    def with_statement(self, statement: Statement) -> "Config":
        name, text = statement.keyword, statement.rest
        with statement.place.blamed():
            _check_name(name, text)
            if name == "current_direction":
                return replace(self, current_toward_deg=number(text))
            if name == "current_speed":
                if not 0 <= number(text) <= MAX_CURRENT_MPS:
                    raise InputError(f"current_speed must be from 0 to {MAX_CURRENT_MPS:.0f} m/s")
                return replace(self, current_mps=number(text))
            new = {key: Change(key, value, statement.place) for key, value in _settings(name, text).items()}
        return replace(self, given=self.given | new)


def _check_name(name: str, text: str) -> None:
    if name not in NAMES:
        close = difflib.get_close_matches(name, NAMES, n=1)
        raise InputError(f"unknown setting {quoted(name)}" + (f"; did you mean {close[0]}?" if close else ""))
    if not text and name not in _WITHOUT_EFFECT:
        raise InputError(f"{name} needs a value")


def _settings(name: str, text: str) -> dict[str, object]:
    if name in _WITHOUT_EFFECT:
        return {}
    if name in _NUMBERS:
        return {_NUMBERS[name]: number(text)}
    if name == "line_width":  # a half-width, which also sets the shortest piece worth sailing
        return {"survey.half_width_m": number(text), "survey.max_gap_m": max(2 * number(text), 0.5)}
    choice = _TRUTH[text.lower()] if text.lower() in _TRUTH else number(text)
    count = min(map(len, _CHOICES[name].values()))
    if choice not in range(count):
        raise InputError(f"{name} must be a whole number from 0 to {count - 1} (got {quoted(text)})")
    return {setting: options[int(choice)] for setting, options in _CHOICES[name].items()}
