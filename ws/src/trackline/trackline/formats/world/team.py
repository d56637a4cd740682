"""The boats of a world that has several."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Annotated

from pydantic import Field

from trackline.formats.drafting.draft import Draft
from trackline.formats.world.places import Places, Start
from trackline.formats.world.tasks import GivenTask, read_task
from trackline.geometry.angles import from_compass
from trackline.scenario import Member
from trackline.strict import Strict
from trackline.tasks.mission import Mission, Task
from trackline.tasks.survey import Survey
from trackline.world.areas.filling import Area

MAX_BOATS = 16
_RESERVED = ("bag", "earlier", "state")  # a boat's name is also a folder in the run's


class GivenBoat(Strict):
    name: Annotated[str, Field(max_length=40)]
    start: Start
    tasks: list[GivenTask] | None = None


def read_team(places: Places, boats: list[GivenBoat], contacts: list[str]) -> tuple[Member, ...]:
    """Vessels are told apart by name, so a boat may not have that of one of the `contacts`."""
    team: list[Member] = []
    for index, boat in enumerate(boats):
        name, start, place = boat.name, boat.start, places.at("boats", index, "name")
        if not (name.isascii() and name.isidentifier() and name[0].isalpha()) or "__" in name:
            raise place.error("a boat's name is its namespace: a letter, then letters, digits and single _")
        if name in contacts or name.lower() in (*_RESERVED, *(member.name.lower() for member in team)):
            raise place.error(f"the name {name} is taken")
        tasks = (_own_task(places, task, index, number) for number, task in enumerate(boat.tasks or ()))
        x, y = places.point(start, "boats", index, "start")
        team.append(Member(name, x, y, from_compass(start.heading_deg), start.speed_mps, tuple(tasks)))
    return tuple(team)


def _own_task(places: Places, given: GivenTask, boat: int, number: int) -> Task:
    task = read_task(places, given, "boats", boat, "tasks", number)
    if isinstance(task, Area):
        raise places.at("boats", boat, "tasks", number).error("an area goes among the team's own tasks")
    return task


def with_team(draft: Draft, places: Places, team: tuple[Member, ...], time_limit_s: float) -> Draft:
    shared = draft.mission.tasks if draft.mission else ()
    if not all(isinstance(task, Survey) for task in shared):
        raise places.at("boats").error("boats share only surveys; put other tasks under one boat's `tasks`")
    for index, boat in enumerate(team):
        if draft.chart is not None and draft.chart.is_land(boat.x, boat.y):
            raise places.at("boats", index).error(f"{boat.name} starts on land, or outside the chart")
    for a, b in combinations(team, 2):
        if math.dist((a.x, a.y), (b.x, b.y)) < draft.vessel.length_m:
            raise places.at("boats").error(f"{a.name} and {b.name} start less than a length apart")
    tasks = (*shared, *(task for boat in team for task in boat.tasks))
    return replace(draft, team=team, mission=Mission(tasks, time_limit_s) if tasks else None)
