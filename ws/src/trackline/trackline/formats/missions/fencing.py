"""One fence from many zones. As in ArduPilot, the boat keeps inside every inclusion zone at once."""

from collections.abc import Sequence

import shapely

from trackline.errors import InputError
from trackline.geometry.outlines import Point
from trackline.world.fence import Fence, Zone

SPARE_M = 500.0  # round everything, where no zone says what to keep inside


def fence_of(zones: tuple[Zone, ...], places: Sequence[Point]) -> Fence | None:
    """`places` are those that the mission goes to."""
    if not zones:
        return None
    exclusions = shapely.union_all([zone.shape for zone in zones if not zone.is_inclusion])
    if inclusions := [zone.shape for zone in zones if zone.is_inclusion]:
        inside = shapely.intersection_all(inclusions)
    else:
        inside = (shapely.MultiPoint(places) if places else exclusions).envelope.buffer(SPARE_M).envelope
        inside = _round_those_it_meets(inside, exclusions)
    if not inside.area:
        raise InputError(
            "the inclusion fences do not overlap, and the boat must be inside all of them at once"
        )
    parts = [part for part in shapely.get_parts(inside.difference(exclusions)) if part.area]
    if not parts:
        raise InputError("the exclusion zones cover all the water inside the fence")
    return Fence(shapely.union_all(parts), zones)


def _round_those_it_meets(box: shapely.Polygon, exclusions: shapely.Geometry) -> shapely.Polygon:
    """So that there is a way round a long zone, and a distant one does not make the chart coarse."""
    met = [part.buffer(0.2 * SPARE_M) for part in shapely.get_parts(exclusions) if part.intersects(box)]
    return shapely.GeometryCollection([box, *met]).envelope
