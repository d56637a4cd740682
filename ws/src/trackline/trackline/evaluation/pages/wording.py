"""Figures and reasons as people read them, in reports and on the terminal."""

import math

from trackline.evaluation.measures.covering import MISSED, NOT_RECORDED
from trackline.world.pieces import GapReason

NONE = "\N{EN DASH}"
_REASONS: dict[str, str] = {
    GapReason.LAND: "on land, or in water that is unsafe or uncharted, or too near those",
    GapReason.FENCE: "outside the fence or in a keep-out, or too near either",
    GapReason.MOORED_CONTACT: "under a moored contact",
    GapReason.NO_ROUTE: "no route leads there",
    GapReason.DEAD_END: "the boat could get in, but not out",
    GapReason.CURRENT: "the current is too strong",
    GapReason.NO_PROGRESS: "tried, and given up",
    GapReason.TRAFFIC: "kept from it by traffic",
    GapReason.NOT_SAILED: "the mission ended first",
    MISSED: "missed, though the boat counted it as covered",
    NOT_RECORDED: "not in the recording",
}


def reason(code: str) -> str:
    return _REASONS.get(code, code.replace("_", " "))


def amount(value: float | None, unit: str = "", digits: int = 1) -> str:
    return NONE if value is None else f"{value:,.{digits}f} {unit}".strip()


def percent(share: float | None) -> str:
    """Rounded down, so that 100% means all."""
    return NONE if share is None else f"{math.floor(share * 1000 + 1e-6) / 10:g}%"


def clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hour, minute = divmod(minutes, 60)
    return f"{hour}:{minute:02}:{second:02}" if hour else f"{minute}:{second:02}"
