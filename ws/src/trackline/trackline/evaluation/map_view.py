"""The part of the world that a map shows, and the land in it."""

import base64
import math
import struct
import zlib
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from trackline.compiled import Floats
from trackline.evaluation.page import Markup, join, tag
from trackline.evaluation.plots import path_data, round_step
from trackline.world.chart import Chart

WIDTH = 1000
WATER, LAND, UNCHARTED = "#e3f0fa", "#e2d2a4", "#d9dad6"
_HEIGHTS = (420, 760)
_MAX_POINTS = 20_000  # in one path


@dataclass(frozen=True)
class View:
    west: float
    north: float
    scale: float  # pixels to the metre
    height: int

    @staticmethod
    def around(points: Floats, chart: Chart | None) -> "View":
        """Takes in the points, and the whole chart unless that would make them small."""
        low, high = points.min(axis=0), points.max(axis=0)
        margin = max(0.08 * float((high - low).max()), 10.0)
        low, high = low - margin, high + margin
        if chart is not None:
            corner, far = np.reshape(chart.bounds, (2, 2))
            if (far - corner).max() <= 2.2 * (high - low).max():
                low, high = np.minimum(corner, points.min(axis=0)), np.maximum(far, points.max(axis=0))
        (wide, tall), (x, y) = (high - low).tolist(), ((low + high) / 2).tolist()
        height = round(min(max(WIDTH * tall / wide, _HEIGHTS[0]), _HEIGHTS[1]))
        scale = min(WIDTH / wide, height / tall)
        return View(x - WIDTH / 2 / scale, y + height / 2 / scale, scale, height)

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.west) * self.scale, (self.north - y) * self.scale

    def shows(self, x: float, y: float) -> bool:
        across, down = self.pixel(x, y)
        return 0 <= across <= WIDTH and 0 <= down <= self.height

    def reaches_beyond(self, chart: Chart) -> bool:
        (left, bottom), (right, top) = self.pixel(*chart.bounds[:2]), self.pixel(*chart.bounds[2:])
        return max(left, top, WIDTH - right, self.height - bottom) > 1

    def path(self, points: Floats | list[tuple[float, float]], style: str, *children: object) -> Markup:
        """A polyline, without detail that is finer than the picture."""
        pixels = (np.reshape(points, (-1, 2)) - (self.west, self.north)) * (self.scale, -self.scale)
        tolerance = 0.1
        while len(pixels) > (_MAX_POINTS if tolerance > 0.1 else 10):
            line = shapely.simplify(shapely.LineString(pixels), tolerance, preserve_topology=False)
            pixels, tolerance = shapely.get_coordinates(line), 2 * tolerance
        return tag("path", *children, d=path_data(*pixels.T), class_=style)

    def background(self, chart: Chart | None) -> Markup:
        sheet = tag("rect", width=WIDTH, height=self.height, fill=WATER if chart is None else UNCHARTED)
        return sheet if chart is None else join([sheet, self._land(chart)])

    def _land(self, chart: Chart) -> Markup:
        cell_px = chart.cell_m * self.scale
        left, bottom = self.pixel(chart.west, chart.south)
        column, row = (
            max(math.floor(-left / cell_px), 0),
            max(math.floor((bottom - self.height) / cell_px), 0),
        )
        land = chart.land[
            row : max(math.ceil(bottom / cell_px), 0), column : max(math.ceil((WIDTH - left) / cell_px), 0)
        ]
        if not land.size:
            return Markup()
        rows, columns = land.shape
        # Any land makes a pixel land, so that a pile does not vanish from a large chart.
        block = math.ceil(1 / cell_px)
        for axis in (0, 1):
            land = np.logical_or.reduceat(land, np.arange(0, land.shape[axis], block), axis=axis)
        return tag(
            "image",
            href="data:image/png;base64," + base64.b64encode(_png(land[::-1])).decode(),
            x=left + column * cell_px,
            y=bottom - (row + rows) * cell_px,
            width=columns * cell_px,
            height=rows * cell_px,
            preserveAspectRatio="none",
            style="image-rendering: pixelated",
        )


def scale_bar(view: View) -> Markup:
    metres, down = round_step(80 / view.scale), view.height - 18
    label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    return join(
        [
            tag("path", d=f"M20,{down - 6}v6h{metres * view.scale:.1f}v-6", class_="scale"),
            tag("text", label, x=20 + metres * view.scale / 2, y=down - 7, text_anchor="middle"),
            tag("path", d=f"M{WIDTH - 26},56V30m-5,8l5,-8l5,8", class_="scale"),
            tag("text", "N", x=WIDTH - 26, y=23, text_anchor="middle"),
        ]
    )


def _png(land: NDArray[np.bool_]) -> bytes:
    """One bit to a pixel. As outlines, a ragged shore would have no bound on its size."""
    scanlines = np.pad(np.packbits(land, axis=1), ((0, 0), (1, 0)))  # each starts with filter type 0
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", land.shape[1], land.shape[0], 1, 3, 0, 0, 0),
        b"PLTE" + bytes.fromhex(WATER[1:] + LAND[1:]),
        b"IDAT" + zlib.compress(scanlines.tobytes()),
        b"IEND",
    )
    framed = (
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)
