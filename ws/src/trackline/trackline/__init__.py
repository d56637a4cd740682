"""Trackline: autonomy for survey and monitoring boats. These names are public, and no module is."""

from trackline.api import evaluate, sail
from trackline.errors import InputError

__all__ = ["InputError", "evaluate", "sail"]
