"""A world's tasks as a mission for a boat, whose own world may have another origin."""

from dataclasses import replace

from trackline.errors import InputError
from trackline.formats.drafting.draft import DEFAULT_ORIGIN, Draft
from trackline.formats.syntax.text import Place
from trackline.geometry.frame import MAX_RANGE_M, LocalFrame
from trackline.geometry.outlines import Point
from trackline.tasks.mission import Mission
from trackline.team import scenario_of


def share_of(draft: Draft, boat: str) -> Draft:
    """Each boat of a team is sent its own share. A boat that is alone is sent all, whatever its name."""
    draft.required_mission()
    return replace(draft, mission=scenario_of(draft.scenario({}), boat).mission) if draft.team else draft


def mission_for(draft: Draft, boat: LocalFrame) -> Mission:
    """Every position keeps its latitude and longitude."""
    mission, own, place = draft.required_mission(), draft.frame, Place(draft.start_place.source)
    origin = own.latitude_deg, own.longitude_deg
    if origin == (boat.latitude_deg, boat.longitude_deg):
        return mission
    boats = f"{{lat: {boat.latitude_deg}, lon: {boat.longitude_deg}}}"
    if origin == DEFAULT_ORIGIN:
        raise place.error(f"it has no origin, so its metres could be anywhere; the boat's origin is {boats}")

    def moved(x: float, y: float) -> Point:
        return boat.to_map(*own.to_geographic(x, y))

    try:
        return replace(mission, tasks=tuple(task.moved(moved) for task in mission.tasks))
    except InputError:
        is_swapped = max(map(abs, boat.to_map(*reversed(origin)))) <= MAX_RANGE_M
        hint = "; latitude and longitude look swapped" if is_swapped else ""
        raise place.error(f"its tasks are too far from the boat's origin, {boats}{hint}") from None
