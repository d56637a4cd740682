"""The images of occupancy maps."""

import re
import warnings
from pathlib import Path

import numpy as np

from trackline.errors import InputError
from trackline.files import read_bytes
from trackline.formats.charts.pixels import MAX_PIXELS
from trackline.formats.charts.sheet import Cells

MAX_BYTES = 130_000_000
_DRIVERS = {b"\x89PNG": "PNG", b"BM": "BMP"}
_GAP = rb"(?:\s|#[^\r\n]*+)++"
_PGM = re.compile(rb"P([25])" + (_GAP + rb"(\d{1,9})") * 3 + rb"\s")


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
