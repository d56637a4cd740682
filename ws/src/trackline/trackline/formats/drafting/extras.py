"""What may be given beside a world or a mission file.

These travel among the settings, under names without a dot, so they reach whatever a setting reaches:
campaign workers, launch files and nodes.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from trackline.formats.syntax.text import Place, number

MEANINGS = {
    "vessel": "A vessel file, or the name of a bundled vessel, in place of the world's",
    "chart": "A chart file, in place of the world's",
    "crs": "The coordinate system of a mission file's eastings and northings, such as EPSG:32610",
    "spacing": "Metres between the lines of a mission file's areas",
}


@dataclass(frozen=True)
class Extras:
    vessel: str | None = None
    chart: str | None = None
    crs: str | None = None
    spacing_m: float | None = None

    @staticmethod
    def among(overrides: Mapping[str, object]) -> "Extras":
        vessel, chart, crs, spacing = (str(overrides.get(name, "")).strip() or None for name in MEANINGS)
        with Place("--spacing").blamed():
            spacing_m = None if spacing is None else number(spacing)
        if spacing_m is not None and spacing_m <= 0:
            raise Place("--spacing").error(f"it must be a positive number of metres (got {spacing})")
        return Extras(vessel, chart, crs, spacing_m)


def only_settings(overrides: Mapping[str, object]) -> dict[str, object]:
    return {name: value for name, value in overrides.items() if name not in MEANINGS}
