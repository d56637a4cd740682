"""What a world file may say. docs/worlds.md describes it for users."""

from typing import Annotated

from pydantic import Field

from trackline.formats.drafting import draft
from trackline.formats.vessel_file import DEFAULT_VESSEL
from trackline.formats.world.chart import GivenChart
from trackline.formats.world.flows import Current, Wind
from trackline.formats.world.mission import GivenMission
from trackline.formats.world.places import Latitude, Longitude, Name, Outline, Position, Start
from trackline.formats.world.tasks import GivenTask
from trackline.formats.world.team import MAX_BOATS, GivenBoat
from trackline.formats.world.traffic import GivenContact, Traffic
from trackline.strict import Strict

VERSION = 1


class Origin(Strict):
    lat: Latitude
    lon: Longitude


class World(Strict):
    name: Name | None = None
    origin: Origin | None = None
    vessel: str = DEFAULT_VESSEL
    start: Start | None = None
    boats: Annotated[list[GivenBoat], Field(min_length=1, max_length=MAX_BOATS)] | None = None
    mission: GivenMission | None = None
    tasks: list[GivenTask] | None = None
    time_limit_s: Annotated[float, Field(gt=0)] | None = None
    chart: GivenChart | None = None
    fence: Outline | None = None
    home: Position | None = None
    current: Current | None = None
    forecast: Current | None = None
    wind: Wind | None = None
    contacts: Annotated[list[GivenContact], Field(max_length=draft.MAX_CONTACTS)] | None = None
    traffic: Traffic | None = None
    settings: dict[str, object] | None = None
