"""What a fleet file may say. docs/fleet.md describes it for users."""

from typing import Annotated

from pydantic import Field

from trackline.formats.world.places import Latitude, Longitude
from trackline.planning.sga.planner import ACTIONS
from trackline.strict import Strict

VERSION = 1
MAX_VEHICLES, MAX_HOTSPOTS, MAX_ACTIONS, MAX_DURATION_H = 100, 1000, 60, 1440

Depth = Annotated[float, Field(ge=0, le=11_000)]
Amount = Annotated[float, Field(ge=0, le=1e9)]


class Abilities(Strict):
    speed_mps: Annotated[float, Field(ge=0, le=5)] | None = None
    min_depth_m: Depth = 0.0
    max_depth_m: Depth | None = None
    climb_mps: Annotated[float, Field(ge=0.001, le=5)] = 0.1
    battery_wh: Annotated[float, Field(gt=0, le=1e9)] | None = None
    hotel_power_w: Amount = 0.0
    drive_power_w: Amount = 0.0
    dive_wh_per_m: Amount = 0.0


class GivenVehicle(Abilities):
    name: Annotated[str, Field(min_length=1, max_length=60)] | None = None
    lat: Latitude
    lon: Longitude


class GivenHotspot(Strict):
    lat: Latitude
    lon: Longitude
    sigma_m: Annotated[float, Field(gt=0, le=1e7)]
    peak: Annotated[float, Field(gt=0, le=1e12)] = 1.0


class FleetFile(Strict):
    duration_h: Annotated[float, Field(ge=0.5, le=MAX_DURATION_H)]
    radius_m: Annotated[float, Field(ge=1, le=100_000)]
    hotspots: Annotated[list[GivenHotspot], Field(max_length=MAX_HOTSPOTS)] | None = None
    raster: str | None = None
    each: Abilities = Abilities()
    vehicles: Annotated[list[GivenVehicle], Field(min_length=1, max_length=MAX_VEHICLES)]
    actions: Annotated[int, Field(ge=1, le=MAX_ACTIONS)] = ACTIONS
    land_margin_m: Annotated[float, Field(ge=0, le=50_000)] = 1000.0
    seabed_margin_m: Annotated[float, Field(ge=0, le=1000)] = 5.0
