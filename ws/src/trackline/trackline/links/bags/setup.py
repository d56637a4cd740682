"""What a bag has to carry to be judged and replayed on its own: one message of JSON.

The quoted keys below are the stored format, and the keywords are Python's: rename those freely. Adding or
changing a key takes a new version and a step in setup_migration.py. Settings that a bag lacks take defaults.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

from trackline.errors import InputError
from trackline.geometry.frame import LocalFrame
from trackline.links.bags.setup_migration import from_version_1
from trackline.planning.lattice import stopping
from trackline.planning.waypoints.judge import Policy
from trackline.scenario import Conditions, LoggedTraffic, Member, Scenario, Site
from trackline.settings import Settings
from trackline.stored import (
    DAMAGE,
    FLAG,
    INTEGER,
    NUMBER,
    SHAPE,
    TEXT,
    Form,
    array,
    expect,
    optional,
    record,
    sequence,
)
from trackline.tasks.mission import STORED_TASK, Mission
from trackline.vessel.description import Vessel
from trackline.world.chart import Chart
from trackline.world.currents.field import CurrentField
from trackline.world.currents.flow import Eddy, Flow, Gridded
from trackline.world.fence import Fence, Zone
from trackline.world.traffic.contact import Contact
from trackline.world.traffic.script import Reporting, Scripted

VERSION = 2
LOCKSTEP, NODES = "lockstep", "ros"


@dataclass(frozen=True)
class Setup:
    scenario: Scenario
    mode: str
    seed: int | None

    def changed(self, settings: Mapping[str, object]) -> "Setup":
        try:
            site = replace(self.scenario.site, settings=self.scenario.site.settings.updated(settings))
        except InputError as error:
            raise InputError(f"--set: {error}") from None
        return replace(self, scenario=replace(self.scenario, site=site))


def setup_text(setup: Setup) -> str:
    return json.dumps({"version": VERSION, **_SETUP.write(setup)}, separators=(",", ":"), allow_nan=False)


def read_setup(text: str) -> Setup:
    try:
        stored = expect(dict, json.loads(text))
        version = expect(int, stored.pop("version", "no version"))
        if version in (1, VERSION):
            return cast(Setup, _SETUP.read(from_version_1(stored) if version == 1 else stored))
    except (*DAMAGE, RecursionError) as error:
        cause = " ".join(str(error).split())[:200]
        raise InputError(f"its setup cannot be read ({cause})") from None
    raise InputError(f"its setup is of version {str(version)[:20]}, so it needs a later release of Trackline")


def _numbers(**keys: str) -> dict[str, Any]:
    return {name: (key, NUMBER) for name, key in keys.items()}


_PLACE = _numbers(x="x_m", y="y_m")
_START = _PLACE | _numbers(yaw="yaw_rad", speed="speed_mps")
_GRID = _numbers(cell_m="cell_m", west="west_m", south="south_m")
_TASKS = sequence(STORED_TASK)
_VESSEL = Form(Vessel.as_json, Vessel.checked)
_SETTINGS = Form(
    lambda settings: {name: value for name, value, _ in settings.declarations()},
    lambda stored: Settings().updated(expect(dict, stored)),
)
_CHART = record(Chart, land=("land", array("|b1", 2)), **_GRID)
_ZONE = record(
    Zone,
    shape=("shape", SHAPE),
    is_inclusion=("is_inclusion", FLAG),
    circle=("circle", optional(sequence(NUMBER, 3))),
)
_FENCE = record(Fence, outline=("outline", SHAPE), zones=("zones", sequence(_ZONE)))
_CURRENT_FIELD = record(
    CurrentField, velocity=("velocity_mps", array("<f4", 4)), times=("times_s", array("<f8", 1)), **_GRID
)
_CURRENT_GRID = record(
    Gridded,
    field=("field", _CURRENT_FIELD),
    outline=("outline", SHAPE),
    last_s=("last_s", NUMBER),
    dated_s=("dated_s", optional(NUMBER)),
)
_EDDY = record(Eddy, **_PLACE, **_numbers(radius_m="radius_m", speed_mps="speed_mps"))
_FLOW = record(
    Flow,
    **_numbers(east_mps="east_mps", north_mps="north_mps", period_s="period_s", peak_at_s="peak_at_s"),
    **_numbers(peak_east_mps="peak_east_mps", peak_north_mps="peak_north_mps"),
    eddies=("eddies", sequence(_EDDY)),
    grid=("grid", optional(_CURRENT_GRID)),
)
_WAYPOINT_POLICY = record(Policy, table=("table", array("|u1", 1)), lack=("why_untrained", TEXT))
_STOPPING_TABLE = record(
    stopping.StoppingTable, edges=("edges", array("<f8", 2)), goes_on=("goes_on", array("|b1", 1))
)
_STOPPING_NETWORK = record(
    stopping.Network,
    weights=("weights", sequence(array("<f8", 2))),
    biases=("biases", sequence(array("<f8", 1))),
)
_STOPPING_POLICY = record(
    stopping.Trained,
    expansions_per_s=("expansions_per_s", NUMBER),
    table=("table", _STOPPING_TABLE),
    network=("network", _STOPPING_NETWORK),
)
_SITE = record(
    Site,
    frame=("origin", record(LocalFrame, **_numbers(latitude_deg="lat", longitude_deg="lon"))),
    chart=("chart", optional(_CHART)),
    vessel=("vessel", _VESSEL),
    settings=("settings", _SETTINGS),
    fence=("fence", optional(_FENCE)),
    home=("home", optional(sequence(NUMBER, 2))),
    forecast=("forecast", optional(_FLOW)),
    remarks=("remarks", sequence(TEXT)),
    policy=("waypoint_policy", _WAYPOINT_POLICY),
    stopping=("stopping_policies", sequence(_STOPPING_POLICY)),
)
_CONTACT = record(
    Contact,
    name=("name", TEXT),
    **_PLACE,
    **_numbers(time_s="time_s", course="course_rad", speed="speed_mps"),
    **_numbers(width_m="width_m", length_m="length_m", doubt_m="doubt_m"),
)
_REPORTING = record(
    Reporting,
    **_numbers(period_s="period_s", position_noise_m="position_noise_m"),
    **_numbers(course_noise="course_noise_rad", speed_noise_mps="speed_noise_mps"),
)
_SCRIPTED = record(Scripted, poses=("poses", sequence(_CONTACT)), reporting=("reporting", _REPORTING))
# The reports of logged traffic are left out, since the bag has them on contact_reports.
_TRAFFIC = record(
    LoggedTraffic,
    passages=("passages", sequence(sequence(_CONTACT))),
    scripted=("scripted", sequence(_SCRIPTED)),
)
_TRUTH = record(
    Conditions,
    **_START,
    current=("current", _FLOW),
    wind=("wind", _FLOW),
    contacts=("contacts", sequence(_CONTACT)),
    traffic=("traffic", _TRAFFIC),
)
_WORLD = record(
    Scenario,
    name=("name", TEXT),
    site=("site", _SITE),
    mission=("mission", record(Mission, tasks=("tasks", _TASKS), time_limit_s=("time_limit_s", NUMBER))),
    conditions=("truth", _TRUTH),
    team=("team", sequence(record(Member, name=("name", TEXT), **_START, tasks=("tasks", _TASKS)))),
)
_SETUP = record(Setup, scenario=("world", _WORLD), mode=("mode", TEXT), seed=("seed", optional(INTEGER)))
