"""Older versions of a bag's setup, turned into the present one as plain JSON.

Version 1 named each record by the Python class that held it, under "@". Those names are only text here.
"""

from typing import Any

from trackline.stored import DamagedAt, expect, expect_keys, read_at
from trackline.tasks.mission import task_from_version_1

_SECTIONS = (
    "survey planner lattice colregs controller executive transit waypoints failsafe helm navigation nmea "
    "monitor simulation"
)
_PLACE, _GRID = "x:x_m y:y_m", "cell_m west:west_m south:south_m"
_START = f"{_PLACE} yaw:yaw_rad speed:speed_mps"
# The keys of each record of version 1; `old:new` is one that version 2 spells differently.
_KEYS = {
    "Setup": "scenario:world mode seed",
    "Scenario": "name site mission conditions:truth team",
    "Site": "frame:origin chart vessel settings fence home forecast remarks policy:waypoint_policy "
    "stopping:stopping_policies",
    "LocalFrame": "latitude_deg:lat longitude_deg:lon",
    "Chart": f"land {_GRID}",
    "Vessel": "name length_m beam_m draught_m mass_kg leeway hotel_power_w battery_wh drive",
    "RudderDrive": "kind max_power_w top_speed_mps max_rpm rpm_per_s gear_ratio propeller_pitch "
    "max_rudder_deg rudder_arm_m rudder_coefficient",
    "TwinDrive": "kind max_thrust_n max_power_w astern_share motor_lag_s spacing_m added_mass_surge_kg "
    "added_mass_sway_kg yaw_inertia_kgm2 surge_drag sway_drag yaw_drag",
    "Fence": "outline zones",
    "Zone": "shape is_inclusion circle",
    "Flow": "east_mps north_mps peak_east_mps peak_north_mps period_s peak_at_s eddies grid",
    "Eddy": f"{_PLACE} radius_m speed_mps",
    "Gridded": "field outline last_s dated_s",
    "CurrentField": f"velocity:velocity_mps times:times_s {_GRID}",
    "Policy": "table lack:why_untrained",
    "Trained": "expansions_per_s table network",
    "Table": "edges goes_on",
    "Network": "weights biases",
    "Mission": "tasks time_limit_s",
    "Survey": "lines",
    "Segment": "x0 y0 x1 y1",
    "GoTo": "x y radius_m heading",
    "Dock": "x y radius_m heading",
    "Transit": "x y radius_m deadline_s heading",
    "Hold": "duration_s point",
    "Waypoints": "points",
    "Sample": "budget_m radius_m hotspots raster current_variance area",
    "Hotspot": "x y sigma_m peak",
    "Raster": "corners columns values",
    "Conditions": f"{_START} current wind contacts traffic",
    "Contact": f"name time_s {_PLACE} course:course_rad speed:speed_mps width_m length_m doubt_m",
    "LoggedTraffic": "deliveries passages scripted",
    "Scripted": "poses reporting",
    "Reporting": "period_s position_noise_m course_noise:course_noise_rad speed_noise_mps",
    "Member": f"name {_START} tasks",
}
_SECTION_NAMES = {f"{section.title()}Settings" for section in _SECTIONS.split()}
VERSION_1_NAMES = {*_KEYS, "Settings", *_SECTION_NAMES}


def from_version_1(stored: Any) -> Any:
    if isinstance(stored, list):
        return [read_at(index, from_version_1, item) for index, item in enumerate(stored)]
    if not isinstance(stored, dict):
        return stored
    if "@" not in stored:  # a shape or an array
        return stored.get("wkb", stored)
    name = stored["@"]
    if name not in VERSION_1_NAMES:
        raise DamagedAt("@", f"{str(name)[:40]!r} is not known to this release")
    fields = {key: read_at(key, from_version_1, value) for key, value in stored.items() if key != "@"}
    if name in _SECTION_NAMES:
        return fields
    if name == "Settings":
        return {f"{part}.{key}": v for part, keys in fields.items() for key, v in expect(dict, keys).items()}
    if name == "Site":
        fields.setdefault("stopping", [])  # the earliest bags lack it
    spellings = {key.split(":")[0]: key.split(":")[-1] for key in _KEYS[name].split()}
    expect_keys(fields, *spellings)
    return _reshaped(name, {new: fields[old] for old, new in spellings.items()})


def _reshaped(name: str, fields: dict[str, Any]) -> Any:
    """Tasks first take the form that they have in version 1 of the progress record."""
    if name in ("Segment", "Hotspot"):
        return list(fields.values())
    if name == "Sample":
        return task_from_version_1({"kind": "sample", "sample": fields})
    if name == "LoggedTraffic":
        del fields["deliveries"]  # always empty
    if name == "Transit":
        del fields["heading"]  # always null
    if name in ("GoTo", "Dock", "Transit"):
        fields["point"] = [fields.pop("x"), fields.pop("y")]
    if name in ("GoTo", "Dock", "Transit", "Survey", "Hold", "Waypoints"):
        return task_from_version_1({"kind": name.lower(), **fields})
    return fields
