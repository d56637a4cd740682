"""What a user may say about how charts are read."""

from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from trackline.formats.brown.grid_map import MAX_CELL_M, MIN_CELL_M
from trackline.strict import Strict

ANY_CASE = BeforeValidator(lambda word: word.lower() if isinstance(word, str) else word)
Height = Annotated[float, Field(ge=-9000, le=9000)]


class GridChoices(Strict):
    """Overrides of what a GeoTIFF says, or fails to say."""

    positive: Annotated[Literal["up", "down"] | None, ANY_CASE] = None
    units: str | None = None
    band: Annotated[int, Field(ge=1)] | None = None
    no_data: float | None = None
    zero_m: Height = 0.0  # of the file, above the chart datum


class ChartFile(NamedTuple):
    path: Path
    choices: GridChoices = GridChoices()


class ChartOptions(Strict):
    water_level_m: Height = 0.0  # above the chart datum
    under_keel_m: Annotated[float, Field(ge=0, le=100)] = 0.5
    hazard_radius_m: Annotated[float, Field(ge=0.1, le=1000)] = 10.0
    cell_m: Annotated[float, Field(ge=MIN_CELL_M, le=MAX_CELL_M)] | None = None
