"""The other vessels of a world file."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from trackline.formats.drafting import draft
from trackline.formats.syntax.text import beside, quoted
from trackline.formats.world.places import Bearing, Name, Places, Position, Size
from trackline.geometry.angles import from_compass
from trackline.scenario import LoggedTraffic
from trackline.settings import Settings
from trackline.strict import Strict
from trackline.world.traffic.contact import MOORED_BELOW_MPS, Contact
from trackline.world.traffic.script import Reporting, RouteMark, Scripted, Turn, along_route, with_turns

_MAX_ALTERATIONS = 5000  # of course, by all the contacts together

Speed = Annotated[float, Field(ge=0, le=draft.MAX_CONTACT_SPEED_MPS)]


class GivenMark(Position):
    speed_mps: Speed | None = None


class GivenTurn(Strict):
    at_s: Annotated[float, Field(ge=0, le=1e6)]
    course_deg: Bearing
    speed_mps: Speed | None = None


class GivenReports(Strict):
    period_s: Annotated[float, Field(ge=1, le=3600)] = 1.0
    position_noise_m: Annotated[float, Field(ge=0, le=1000)] | None = None
    course_noise_deg: Annotated[float, Field(ge=0, le=180)] = 0.0
    speed_noise_mps: Annotated[float, Field(ge=0, le=10)] = 0.0


class GivenContact(Position):
    name: Name | None = None
    course_deg: Bearing
    speed_mps: Speed = 0.0
    width_m: Size
    length_m: Size
    route: Annotated[list[GivenMark], Field(min_length=1)] | None = None
    laps: Annotated[int, Field(ge=1)] = 1
    turns: Annotated[list[GivenTurn], Field(min_length=1)] | None = None
    reports: GivenReports | None = None

    @model_validator(mode="after")
    def _one_script(self) -> Self:
        if self.route and self.turns:
            raise ValueError("a contact has either a route or turns")
        if self.laps > 1 and len(self.route or ()) < 2:
            raise ValueError("laps need a route of two points or more")
        if any(a.at_s >= b.at_s for a, b in pairwise(self.turns or ())):
            raise ValueError("turns must be in order of time")
        return self

    @property
    def is_scripted(self) -> bool:
        return bool(self.route or self.turns or self.reports)


class Traffic(Strict):
    log: str
    from_s: Annotated[float, Field(ge=0)] = 0.0


def read_contacts(places: Places, listed: list[GivenContact]) -> tuple[Contact, ...]:
    """Those that move steadily and are seen every second."""
    return tuple(
        start for start, given in zip(_starts(places, listed), listed, strict=True) if not given.is_scripted
    )


def read_traffic(
    places: Places, log: Traffic | None, listed: list[GivenContact], settings: Settings
) -> LoggedTraffic:
    """All the others."""
    scripted, alterations = [], 0
    for index, (start, given) in enumerate(zip(_starts(places, listed), listed, strict=True)):
        alterations += given.laps * len(given.route or given.turns or ())
        if alterations > _MAX_ALTERATIONS:
            text = f"the contacts' routes, laps and turns come to more than {_MAX_ALTERATIONS} points"
            raise places.at("contacts", index).error(text)
        if given.is_scripted:
            scripted.append(Scripted(_poses(places, index, start, given), _reporting(given, settings)))
    logged = _read_log(places, log, settings)
    passages = (*logged.passages, *(vessel.poses for vessel in scripted))
    return replace(logged, passages=passages, scripted=tuple(scripted))


def _starts(places: Places, listed: list[GivenContact]) -> list[Contact]:
    contacts: dict[str, Contact] = {}
    for index, given in enumerate(listed):
        name = given.name or f"contact {index + 1}"
        if name in contacts:
            raise places.at("contacts", index).error(f"two contacts are named {quoted(name)}")
        x, y = places.point(given, "contacts", index)
        course = from_compass(given.course_deg)
        contacts[name] = Contact(name, 0.0, x, y, course, given.speed_mps, given.width_m, given.length_m)
    return list(contacts.values())


def _poses(places: Places, index: int, start: Contact, given: GivenContact) -> tuple[Contact, ...]:
    """A speed lasts until the next is given. Every lap is sailed at the speeds of the first."""
    speed, marks, turns = start.speed, [], []
    for number, mark in enumerate(given.route or ()):
        keys = ("contacts", index, "route", number)
        speed = speed if mark.speed_mps is None else mark.speed_mps
        if speed < MOORED_BELOW_MPS:
            raise places.at(*keys).error(f"a route needs a speed_mps of at least {MOORED_BELOW_MPS}")
        marks.append(RouteMark(*places.point(mark, *keys), speed))
    for turn in given.turns or ():
        speed = speed if turn.speed_mps is None else turn.speed_mps
        turns.append(Turn(turn.at_s, from_compass(turn.course_deg), speed))
    if not marks:
        return with_turns(start, turns)
    poses = along_route(start, marks * given.laps)
    if poses[-2].time_s == 0.0:  # the last pose only holds the course for ever
        text = "no point of the route can be reached: each is inside the contact's turning circle"
        raise places.at("contacts", index, "route").error(text)
    return poses


def _reporting(given: GivenContact, settings: Settings) -> Reporting:
    reports = given.reports or GivenReports()
    position_m = reports.position_noise_m
    return Reporting(
        reports.period_s,
        settings.simulation.contact_noise_m if position_m is None else position_m,
        math.radians(reports.course_noise_deg),
        reports.speed_noise_mps,
    )


def _read_log(places: Places, given: Traffic | None, settings: Settings) -> LoggedTraffic:
    if given is None:
        return LoggedTraffic()
    from trackline.formats.world import traffic_log

    with places.at("traffic").blamed():
        path = beside(places.path, given.log)
        return traffic_log.read_traffic(path, given.from_s, places.frame, settings.nmea.own_mmsi)
