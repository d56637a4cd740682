"""Any world's tasks and fence as a mission file."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import shapely

from trackline.errors import InputError
from trackline.formats.drafting.draft import DEFAULT_ORIGIN, Draft
from trackline.formats.missions.contents import Boundary, Chain, Contents, Coordinate, Lines, Step, Visit
from trackline.formats.missions.plan_writer import plan_text
from trackline.formats.missions.writers import geojson_text, gpx_text
from trackline.formats.syntax.text import Place
from trackline.geometry.outlines import Point
from trackline.tasks.dock import Dock
from trackline.tasks.goto import GoTo
from trackline.tasks.hold import Hold
from trackline.tasks.mission import Task
from trackline.tasks.sample import Sample
from trackline.tasks.survey import Survey
from trackline.tasks.transit import Transit
from trackline.tasks.waypoints import Waypoints
from trackline.world.fence import Zone

EXPORT_SUFFIXES = (".plan", ".gpx", ".geojson")


def exported(draft: Draft, out: Path) -> tuple[str, list[str]]:
    """The text in the format that `out` is named for, and warnings of what it leaves out."""
    suffix = out.suffix.lower()
    if suffix not in EXPORT_SUFFIXES:
        raise InputError(f"cannot write {out}: its name must end in {', '.join(EXPORT_SUFFIXES)}")
    exporter = _Exporter(draft, suffix)
    contents = exporter.contents()
    if suffix == ".plan":
        text = plan_text(contents, draft.site({}).settings.planner.speed_mps)
    else:
        text = (gpx_text if suffix == ".gpx" else geojson_text)(contents, draft.name)
    return text, [*(f"Not exported: {what}" for what in (*draft.skipped, *contents.skipped)), *contents.notes]


class _Exporter:
    def __init__(self, draft: Draft, suffix: str) -> None:
        self._draft, self._suffix = draft, suffix
        self._place, self._contents = Place(draft.start_place.source), Contents()

    def contents(self) -> Contents:
        draft, contents = self._draft, self._contents
        mission = draft.mission if draft.fence else draft.required_mission()
        if draft.conditions is not None:
            start = draft.scenario({}).conditions if mission else draft.conditions
            contents.start = self._spot((start.x, start.y))
        for task in mission.tasks if mission else ():
            contents.steps += self._steps(task)
        for zone in draft.fence.zones if draft.fence else ():
            contents.boundaries += self._boundaries(zone)
        if not any(contents.spots()):
            raise self._place.error("it has no positions to export")
        has_limit = mission is not None and math.isfinite(mission.time_limit_s)
        for what, is_given in (("the time limit", has_limit), ("home", draft.home), ("the team", draft.team)):
            if is_given:
                contents.skip(what, self._place)
        if draft.chart is not None or draft.fence is not None:
            contents.note(
                "The way between lines and waypoints is not exported; going straight may not be safe"
            )
        if (draft.frame.latitude_deg, draft.frame.longitude_deg) == DEFAULT_ORIGIN:
            contents.note("The world has no origin, so its positions are at an arbitrary place on the earth")
        return contents

    def _steps(self, task: Task) -> list[Step]:
        contents, spots = self._contents, [self._spot(point) for point in task.places()]
        if isinstance(task, Survey):
            return [
                Lines(
                    tuple(zip(spots[::2], spots[1::2], strict=True)),
                    tuple(label.name for label in task.labels),
                )
            ]
        if isinstance(task, Waypoints):
            return [Visit(spot) for spot in spots]
        if isinstance(task, Hold):
            return [Visit(spots[0] if spots else self._where_it_waits(), task.duration_s)]
        if isinstance(task, Sample):
            contents.skip("a sampling task, whose way is chosen at sea", self._place)
            return []
        if not isinstance(task, GoTo):
            contents.skip(f"a task of the kind {task.KIND}", self._place)
            return []
        if isinstance(task, Transit):
            contents.skip("a transit's least-energy route and deadline; it becomes a waypoint", self._place)
        elif isinstance(task, Dock):
            contents.skip("docking; the berth becomes a waypoint", self._place)
        elif task.heading is not None:
            contents.skip("a heading on arrival", self._place)
        return [Visit(spots[0], 0.0, task.radius_m)]

    def _where_it_waits(self) -> Coordinate | None:
        """Only a plan can say "wherever the boat is"."""
        if self._suffix == ".plan":
            return None
        spots = list(replace(self._contents, start=None).spots())
        self._contents.note("A hold with no position is put at the last position before it")
        return spots[-1] if spots else self._contents.start or self._spot((0.0, 0.0))

    def _boundaries(self, zone: Zone) -> Iterator[Boundary]:
        if zone.circle is not None:
            x, y, radius_m = zone.circle
            yield Boundary(zone.is_inclusion, (), self._spot((x, y)), radius_m)
            return
        parts = shapely.get_parts(zone.shape)
        shapes = tuple(tuple(map(self._chain, shapely.get_rings(part))) for part in parts)
        if self._suffix == ".geojson":
            yield Boundary(zone.is_inclusion, shapes)
            return
        if zone.is_inclusion and len(shapes) > 1:
            raise self._place.error(
                f"a fence in several parts cannot be written as {self._suffix}; use .geojson"
            )
        for outline, *holes in shapes:
            yield Boundary(zone.is_inclusion, ((outline,),))
            if zone.is_inclusion:
                yield from (Boundary(False, ((hole,),)) for hole in holes)
            elif holes:
                self._contents.skip("a hole in an exclusion zone", self._place)

    def _chain(self, ring: shapely.LinearRing) -> Chain:
        """Clockwise, as QGroundControl has it, and without the closing point."""
        return tuple(map(self._spot, (ring.reverse() if ring.is_ccw else ring).coords[:-1]))

    def _spot(self, point: Point) -> Coordinate:
        return Coordinate(*self._draft.frame.to_geographic(*point), self._place)
