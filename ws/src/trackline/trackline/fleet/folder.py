"""The folder that `trackline fleet` leaves: each vehicle's plan as timed actions, a world and a route."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
import yaml

from trackline.compiled import Floats
from trackline.evaluation import folders
from trackline.evaluation.timed_gpx import gpx_routes, iso_time
from trackline.fleet.plan import FleetPlan, PlannedVehicle
from trackline.fleet.report import fleet_report
from trackline.fleet.sga.rollout import T, X, Y
from trackline.geometry.frame import MAX_RANGE_M
from trackline.tasks.waypoints import MAX_WAYPOINTS

MISSIONS, GPX, REPORT = "missions", "fleet.gpx", "report.html"
_NAMES = (MISSIONS, GPX, REPORT)
VERSION = 1
_WORLD_VERSION = 1
_DIGITS = {"lat": 7, "lon": 7, "thrust": 4, "speed_mps": 7}
_STRAY_CELLS = 0.1  # of the floor's: how far a route may cut a corner of the track


def claim(out: Path) -> None:
    folders.claim(out, "fleet", _NAMES)


def write(out: Path, plan: FleetPlan) -> list[str]:
    """Into a claimed folder; an earlier plan moves to earlier/. Gives the vehicles that have no world."""
    texts, worldless = {GPX: gpx_text(plan, plan.members), REPORT: fleet_report(plan)}, []
    for number, member in enumerate(plan.members, 1):
        # The number keeps apart names that differ only in what a file's name cannot hold.
        stem = "-".join([f"{MISSIONS}/{number:02}", *re.findall(r"\w+", member.name.lower())])
        texts |= {f"{stem}.json": mission_text(plan, member), f"{stem}.gpx": gpx_text(plan, [member])}
        if world := world_text(plan, member):
            texts[f"{stem}.yaml"] = world
        else:
            worldless.append(member.name)
    folders.set_aside(out, _NAMES)
    with folders.writing_to(out):
        (out / MISSIONS).mkdir()
        for name, text in texts.items():
            (out / name).write_text(text, encoding="utf-8", errors="replace")
    return worldless


def mission_text(plan: FleetPlan, member: PlannedVehicle) -> str:
    rows = [(t, *plan.frame.to_geographic(x, y), z) for t, x, y, z in member.sortie.track.tolist()]
    about = {
        "version": VERSION,
        "vehicle": member.name,
        "forecast": plan.source,
        "depart": iso_time(plan.depart, 0.0) if plan.depart else None,
        "duration_s": round(member.end_s, 2),
        "forecast_ends_s": plan.forecast_ends_s if math.isfinite(plan.forecast_ends_s) else None,
        "ending": plan.ending(member),
        "information": float(f"{member.sortie.information:.6g}"),
        "energy_wh": round(member.sortie.energy_j / 3600, 3),
        "warnings": plan.warnings([member]),
        "actions": [_rounded(action._asdict()) for action in plan.actions(member)],
        "track": [_rounded(dict(zip(("t_s", "lat", "lon", "depth_m"), row, strict=True))) for row in rows],
    }
    return json.dumps(about, indent=1) + "\n"


def _rounded(values: dict[str, float]) -> dict[str, float]:
    return {name: round(value, _DIGITS.get(name, 2)) for name, value in values.items()}


def gpx_text(plan: FleetPlan, members: Sequence[PlannedVehicle]) -> str:
    routes = (
        (each.name, [(t, *plan.frame.to_geographic(x, y)) for t, x, y, _ in _corners(plan, each).tolist()])
        for each in members
    )
    return gpx_routes(routes, plan.depart)


def world_text(plan: FleetPlan, member: PlannedVehicle) -> str | None:
    """None if the track is one that no world can hold: of no length, or too long."""
    points = _corners(plan, member)[:, [X, Y]]
    if not 1 < len(points) <= MAX_WAYPOINTS or np.ptp(points, axis=0).max() > 1.9 * MAX_RANGE_M:
        return None
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    origin, start, *waypoints = (
        _rounded(dict(zip(("lat", "lon"), plan.frame.to_geographic(x, y), strict=True)))
        for x, y in [middle.tolist(), *points.tolist()]
    )
    world = {
        "version": _WORLD_VERSION,
        "name": member.name,
        "origin": origin,
        "start": start | {"heading_deg": round(math.degrees(math.atan2(*(points[1] - points[0])))) % 360},
        "tasks": [{"waypoints": waypoints}],
    }
    note = "# The expected track, for a boat to follow at its own speed. Add its vessel and a chart.\n"
    return note + yaml.safe_dump(world, sort_keys=False, default_flow_style=None, allow_unicode=True)


def _corners(plan: FleetPlan, member: PlannedVehicle) -> Floats:
    """The rows of the track that give its shape."""
    track = member.sortie.track
    if len(track) < 3:
        return track
    line = shapely.LineString(track[:, [X, Y, T]])
    kept = line.simplify(_STRAY_CELLS * plan.deployment.ocean.floor_cell_m, preserve_topology=False)
    return track[
        np.isin(track[:, T], [0.0, member.end_s, *shapely.get_coordinates(kept, include_z=True)[:, 2]])
    ]
