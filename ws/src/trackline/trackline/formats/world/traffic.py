"""The other vessels of a world file."""

from typing import Annotated

from pydantic import Field

from trackline.formats import draft
from trackline.formats.text import beside, quoted
from trackline.formats.world.places import Bearing, Name, Places, Position, Size
from trackline.geometry.angles import from_compass
from trackline.scenario import LoggedTraffic
from trackline.settings import Settings, Strict
from trackline.world.contact import Contact


class GivenContact(Position):
    name: Name | None = None
    course_deg: Bearing
    speed_mps: Annotated[float, Field(ge=0, le=draft.MAX_CONTACT_SPEED_MPS)] = 0.0
    width_m: Size
    length_m: Size


class Traffic(Strict):
    log: str
    from_s: Annotated[float, Field(ge=0)] = 0.0


def read_contacts(places: Places, listed: list[GivenContact]) -> tuple[Contact, ...]:
    contacts: dict[str, Contact] = {}
    for index, given in enumerate(listed):
        name = given.name or f"contact {index + 1}"
        if name in contacts:
            raise places.at("contacts", index).error(f"two contacts are named {quoted(name)}")
        x, y = places.point(given, "contacts", index)
        course = from_compass(given.course_deg)
        contacts[name] = Contact(name, 0.0, x, y, course, given.speed_mps, given.width_m, given.length_m)
    return tuple(contacts.values())


def read_logged(places: Places, given: Traffic | None, settings: Settings) -> LoggedTraffic:
    if given is None:
        return LoggedTraffic()
    from trackline.formats.traffic_log import read_traffic  # pyais is slow to import

    with places.at("traffic").blamed():
        path = beside(places.path, given.log)
        return read_traffic(path, given.from_s, places.frame, settings.nmea.own_mmsi)
