"""A fleet's plan as its users see it: in degrees, on a calendar, and with what is wrong with it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

import numpy as np

from trackline.compiled import Floats
from trackline.fleet.sga.problem import Deployment, Vehicle
from trackline.fleet.sga.rollout import T, X, Y
from trackline.fleet.sga.team import Sortie
from trackline.geometry.angles import to_compass
from trackline.geometry.frame import LocalFrame
from trackline.world.chart import Chart


class Action(NamedTuple):
    t_s: float
    duration_s: float
    heading_deg: float  # true
    thrust: float  # share of top speed
    speed_mps: float  # through the water
    depth_m: float
    lat: float  # where it begins
    lon: float


@dataclass(frozen=True)
class PlannedVehicle:
    name: str
    vehicle: Vehicle
    sortie: Sortie

    @property
    def end_s(self) -> float:
        return float(self.sortie.track[-1, T])

    def position(self, t: float) -> tuple[float, float]:
        track = self.sortie.track
        return float(np.interp(t, track[:, T], track[:, X])), float(np.interp(t, track[:, T], track[:, Y]))


@dataclass(frozen=True)
class FleetPlan:
    source: str
    frame: LocalFrame
    depart: datetime | None
    forecast_ends_s: float  # from the departure; infinite for one that holds at every time
    deployment: Deployment
    members: Sequence[PlannedVehicle]
    chart: Chart
    outline: Floats  # of the forecast
    decided: Mapping[str, str]
    doubts: Sequence[str]  # about the forecast, and so about every vehicle's plan

    def when(self, t: float) -> str:
        return (
            f"{self.depart + timedelta(seconds=t):%Y-%m-%d %H:%M} UTC"
            if self.depart
            else f"hour {t / 3600:.1f}"
        )

    def ending(self, member: PlannedVehicle) -> Literal["complete", "hazard", "battery"]:
        if member.sortie.stopped:
            return "hazard"
        return "battery" if member.end_s < self.deployment.duration_s else "complete"

    def actions(self, member: PlannedVehicle) -> list[Action]:
        actions, t = [], 0.0
        for heading, thrust, end_s, depth_m in member.sortie.actions.tolist():
            # The map's north is not quite true north. Taken half way, the difference evens out.
            middle = self.frame.to_geographic(*member.position((t + end_s) / 2))
            bearing = to_compass(heading - self.frame.convergence(*middle))
            place = self.frame.to_geographic(*member.position(t))
            thrust = math.floor(thrust * 1e4) / 1e4  # down, since rounding up could overdraw the battery
            actions.append(
                Action(t, end_s - t, bearing, thrust, thrust * member.vehicle.speed_mps, depth_m, *place)
            )
            t = end_s
        return actions

    def warnings(self, members: Sequence[PlannedVehicle]) -> list[str]:
        warnings = []
        if (over_s := max(member.end_s for member in members) - self.forecast_ends_s) > 0:
            warnings.append(
                f"the plan outlasts the forecast by {math.ceil(over_s / 360) / 10:g} h. After "
                f"{self.when(self.forecast_ends_s)} its last currents are taken to hold, so later "
                "positions, and their clearance from land, are guesses; plan again before then"
            )
        return [*warnings, *filter(None, map(self._trouble, members)), *self.doubts]

    def _trouble(self, member: PlannedVehicle) -> str | None:
        lat, lon = self.frame.to_geographic(*member.position(member.end_s))
        recover = f"recover it at {lat:.4f}, {lon:.4f} by {self.when(member.end_s)}"
        hours = f"{member.end_s / 3600:.1f} h"
        match self.ending(member):
            case "hazard":
                danger = "land, the seabed and the edge of the forecast"
                return f"no way was found to keep {member.name} off {danger} for more than {hours}; {recover}"
            case "battery":
                return f"the battery of {member.name} lasts only {hours}, even adrift; {recover}"
        if member.sortie.information <= 1e-6 * self.deployment.worth.values.sum():
            return f"{member.name} reaches nothing worth sampling"
        return None
