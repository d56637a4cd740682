"""Nav2 occupancy maps: a YAML file that names an image."""

import math
import re
import warnings
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from trackline.errors import InputError
from trackline.files import read_bytes
from trackline.formats.charts.options import ANY_CASE
from trackline.formats.charts.pixels import MAX_PIXELS, Pixels
from trackline.formats.charts.placement import Placement
from trackline.formats.charts.raster import Grid
from trackline.formats.charts.sheet import CLEAR, DRY, Cells, Reading
from trackline.formats.syntax.text import beside
from trackline.formats.syntax.yaml_document import Document
from trackline.geometry.frame import MAX_RANGE_M
from trackline.strict import Strict

MAX_BYTES = 130_000_000
_DRIVERS = {b"\x89PNG": "PNG", b"BM": "BMP"}
_GAP = rb"(?:\s|#[^\r\n]*+)++"
_PGM = re.compile(rb"P([25])" + (_GAP + rb"(\d{1,9})") * 3 + rb"\s")
_UNKNOWN_GREY = 205  # what map savers write for a cell that was never seen
_Share = Annotated[float, Field(ge=0, le=1)]
_Metres = Annotated[float, Field(ge=-MAX_RANGE_M, le=MAX_RANGE_M)]


def read_shades(path: Path) -> Cells:
    """From 0 for black to 255 for white, with the top row first. A pixel that is not opaque is NaN."""
    data = read_bytes(path, MAX_BYTES)
    if header := _PGM.match(data.removeprefix(b"\xef\xbb\xbf")):
        return _pgm(path, header)
    for mark, driver in _DRIVERS.items():
        if data.startswith(mark):
            return _decoded(path, data, driver)
    raise InputError(f"{path} is not a PGM, PNG or BMP image")


def _check_size(path: Path, width: int, height: int) -> None:
    if not 0 < width * height <= MAX_PIXELS:
        raise InputError(f"{path} has {width * height:,} pixels; the limits are 1 and {MAX_PIXELS:,}")


def _pgm(path: Path, header: re.Match[bytes]) -> Cells:
    kind, width, height, white = map(int, header.groups())
    _check_size(path, width, height)
    body = header.string[header.end() :]
    if header[0].endswith(b"\r") and body.startswith(b"\n"):  # a header typed on Windows
        body = body[1:]
    try:
        if kind == 2:
            values = np.array(re.sub(rb"#[^\r\n]*", b"", body).split(), np.float32)
        else:
            values = np.frombuffer(body, np.uint8 if white < 256 else ">u2")
            if not body[width * height * values.itemsize :].strip():
                values = values[: width * height]
        pixels = values.reshape(height, width).astype(np.float32)
    except ValueError:
        raise InputError(f"{path} is damaged: it does not hold {width} by {height} pixels") from None
    if not (white > 0 and pixels.min() >= 0 and pixels.max() <= white):
        raise InputError(f"{path} is damaged: its pixels are not all from 0 to {white}")
    return pixels * np.float32(255) / np.float32(white)


def _decoded(path: Path, data: bytes, driver: str) -> Cells:
    """From memory and by one driver, so that GDAL opens nothing else."""
    import rasterio

    try:
        with (
            warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning),
            rasterio.MemoryFile(data) as file,
            file.open(driver=driver) as image,
        ):
            _check_size(path, image.width, image.height)
            bands = image.read()
            white = 2 ** int(image.tags(1, ns="IMAGE_STRUCTURE").get("NBITS", 8 * bands.itemsize)) - 1
            if image.colorinterp[0].name == "palette":
                palette = image.colormap(1)
                colours = np.array([palette.get(index, (0, 0, 0, 0)) for index in range(256)], np.uint8)
                bands, white = np.moveaxis(colours[bands[0]], -1, 0), 255
            is_opaque = bands[-1] == white if len(bands) in (2, 4) else image.dataset_mask() > 0
    except rasterio.errors.RasterioError:
        raise InputError(f"{path} is damaged, and cannot be read as a {driver} image") from None
    shades = bands[: 3 if len(bands) > 2 else 1].mean(axis=0, dtype=np.float32) * np.float32(255 / white)
    return np.where(is_opaque, shades, np.float32(np.nan))


class _Map(Strict):
    model_config = ConfigDict(extra="ignore")  # as Nav2 does

    image: str
    resolution: Annotated[float, Field(ge=0.001, le=10_000)]
    origin: tuple[_Metres, _Metres, float]
    negate: bool
    occupied_thresh: _Share
    free_thresh: _Share
    mode: Annotated[Literal["trinary", "scale", "raw"], ANY_CASE] = "trinary"

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.free_thresh > self.occupied_thresh:
            raise ValueError("free_thresh must not exceed occupied_thresh")
        return self


def open_nav2(path: Path) -> Pixels:
    document = Document(path, None)
    given = document.validated(_Map)
    with document.place("image").blamed():
        shades = read_shades(_any_case(beside(path, given.image)))[::-1]
    depths, notes = _as_depths(shades, given)
    counts = {"columns": depths.shape[1], "rows": depths.shape[0]}
    for name, cells in (
        ("occupied", depths == DRY),
        ("free", depths == CLEAR),
        ("unknown", np.isnan(depths)),
    ):
        counts[name] = int(cells.sum())
    x, y, yaw = given.origin
    cos, sin = given.resolution * math.cos(yaw), given.resolution * math.sin(yaw)
    notes += (f"pixels of {given.resolution:g} m, placed from the world's origin; it gives no depths",)
    return Pixels(
        Reading(path, "Nav2 map", counts, notes),
        Placement(),
        np.array([[cos, -sin, x], [sin, cos, y]]),
        depths.shape,
        lambda rows, columns: depths[rows, columns],
        None if yaw else Grid(x, y, given.resolution, *depths.shape),
    )


def _any_case(path: Path) -> Path:
    """A name typed on Windows need not match in case."""
    if path.exists() or not path.parent.is_dir():
        return path
    matches = [other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()]
    return matches[0] if len(matches) == 1 else path


def _as_depths(shades: Cells, given: _Map) -> tuple[Cells, tuple[str, ...]]:
    if given.mode == "raw":
        occupancy = np.where(shades <= 100, shades / 100, np.nan)
    else:
        occupancy = (shades if given.negate else 255 - shades) / 255
    depths = np.full(shades.shape, np.nan, np.float32)
    depths[occupancy < given.free_thresh] = CLEAR
    depths[
        occupancy > given.occupied_thresh if given.mode == "trinary" else occupancy >= given.free_thresh
    ] = DRY
    never_seen = (shades == _UNKNOWN_GREY) & (depths == CLEAR)
    if given.mode != "trinary" or given.negate or not never_seen.any():
        return depths, ()
    depths[never_seen] = np.nan
    return depths, (f"grey {_UNKNOWN_GREY} is taken as unknown, though its free_thresh would make it free",)
