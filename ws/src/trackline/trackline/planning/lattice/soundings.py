"""How much room there is at many points: the distance to land, or to the nearest of some rectangles."""

import math

from trackline.compiled import Complexes, Floats, kernel
from trackline.world.chart import LandField, clearance

BOX_COLUMNS = 7  # centre (2), direction of the length (2), half length, half width, and a margin round it


@kernel
def distance_to_box(box: Floats, x: float, y: float) -> float:
    dx, dy = x - box[0], y - box[1]
    along = max(abs(dx * box[2] + dy * box[3]) - box[4], 0.0)
    across = max(abs(dy * box[2] - dx * box[3]) - box[5], 0.0)
    return float(math.sqrt(along * along + across * across) - box[6])


@kernel
def sound(room: Floats, points: Complexes, land: LandField, boxes: Floats) -> None:
    for index in range(len(points)):
        x, y = points[index].real, points[index].imag
        least = clearance(land, x, y)
        for box in range(len(boxes)):
            least = min(least, distance_to_box(boxes[box], x, y))
        room[index] = max(least, 0.0)
