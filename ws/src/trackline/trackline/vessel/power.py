"""The power that a boat draws at each steady speed through the water."""

from typing import NamedTuple

from trackline.compiled import kernel


class PowerLaw(NamedTuple):
    """Watts are the hotel load plus a polynomial in speed. Give every figure as a float."""

    top_speed_mps: float
    hotel_w: float
    square: float = 0.0
    cube: float = 0.0
    fourth: float = 0.0
    fifth: float = 0.0


SMALL_BOAT = PowerLaw(top_speed_mps=2.0, hotel_w=40.0, cube=20.0)


@kernel
def drag_w(law: PowerLaw, speed: float) -> float:
    return speed * speed * (law.square + speed * (law.cube + speed * (law.fourth + speed * law.fifth)))
