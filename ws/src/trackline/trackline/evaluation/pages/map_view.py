"""The part of the world that a map shows, and the land in it."""

import base64
import math
import struct
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from trackline.compiled import Floats
from trackline.evaluation.pages.page import Markup, join, tag
from trackline.evaluation.pages.plots import path_data, round_step
from trackline.geometry.outlines import coarsened, thinned
from trackline.world.chart import Chart

WIDTH = 1000
WATER, LAND, UNCHARTED = "#e3f0fa", "#e2d2a4", "#d9dad6"
_HEIGHTS = (420, 760)
MARGIN = 1000  # how far beyond its edges a map can be moved
_MAX_POINTS, _MAX_ZOOMED_POINTS = 20_000, 50_000  # in one path
_FINE_PIXEL = 0.25
_CLOSEST_PIXEL_M, _ZOOMS = 0.04, (4.0, 1000.0)


@dataclass(frozen=True)
class View:
    west: float
    north: float
    scale: float  # pixels to the metre
    height: int
    zoom: float = 1.0  # how far it can be enlarged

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

    def zoomable(self) -> "View":
        return replace(self, zoom=min(max(1 / (_CLOSEST_PIXEL_M * self.scale), _ZOOMS[0]), _ZOOMS[1]))

    def pixel(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.west) * self.scale, (self.north - y) * self.scale

    def shows(self, x: float, y: float) -> bool:
        across, down = self.pixel(x, y)
        return 0 <= across <= WIDTH and 0 <= down <= self.height

    def reaches_beyond(self, chart: Chart) -> bool:
        (left, bottom), (right, top) = self.pixel(*chart.bounds[:2]), self.pixel(*chart.bounds[2:])
        return max(left, top, WIDTH - right, self.height - bottom) > 1

    def pixels(self, points: ArrayLike) -> Floats:
        return np.asarray((np.reshape(points, (-1, 2)) - (self.west, self.north)) * (self.scale, -self.scale))

    @property
    def digits(self) -> int:
        """Decimals that place a point to a tenth of a pixel, at the greatest zoom."""
        return 1 + math.ceil(math.log10(self.zoom))

    def path(self, points: ArrayLike, style: str, *children: object) -> Markup:
        """A polyline, without detail that is finer than the picture."""
        return self.paths([points], style, *children)

    def paths(self, polylines: Sequence[ArrayLike], style: str, *children: object) -> Markup:
        parts = [self.pixels(points) for points in polylines]
        limit, total = _MAX_POINTS if self.zoom == 1 else _MAX_ZOOMED_POINTS, sum(map(len, parts))
        fewer = (
            thinned(part, 0.1 / math.sqrt(self.zoom), limit * len(part) // total) if len(part) > 10 else part
            for part in parts
        )
        data = "".join(path_data(part[:, 0], part[:, 1], self.digits) for part in fewer)
        return tag("path", *children, d=data, class_=style)

    def background(self, chart: Chart | None) -> Markup:
        """A map that can be moved has land for as far as it can be moved, and finer land for zooming in."""
        margin = 0 if self.zoom == 1 else MARGIN
        extent = {"x": -margin, "y": -margin, "width": WIDTH + 2 * margin, "height": self.height + 2 * margin}
        sheet = tag("rect", fill=WATER if chart is None else UNCHARTED, **extent)
        if chart is None:
            return sheet
        is_coarse = self.zoom > 1 and chart.cell_m * self.scale < 1
        fine = self._land(chart, 0, _FINE_PIXEL, "fine") if is_coarse else Markup()
        return join([sheet, self._land(chart, margin, 1.0, "land"), fine])

    def _land(self, chart: Chart, margin: int, pixel: float, style: str) -> Markup:
        cell_px = chart.cell_m * self.scale
        left, bottom = self.pixel(chart.west, chart.south)
        column = max(math.floor((-margin - left) / cell_px), 0)
        row = max(math.floor((bottom - self.height - margin) / cell_px), 0)
        last_column = max(math.ceil((WIDTH + margin - left) / cell_px), 0)
        land = chart.land[row : max(math.ceil((bottom + margin) / cell_px), 0), column:last_column]
        if not land.size:
            return Markup()
        block = math.ceil(pixel / cell_px)
        land = coarsened(land, block)
        rows, columns = block * land.shape[0], block * land.shape[1]
        box = left + column * cell_px, bottom - (row + rows) * cell_px, columns * cell_px, rows * cell_px
        return tag(
            "image",
            href="data:image/png;base64," + base64.b64encode(_png(land[::-1])).decode(),
            **{
                name: self._exact(value)
                for name, value in zip(("x", "y", "width", "height"), box, strict=True)
            },
            preserveAspectRatio="none",
            class_=style,
        )

    def pin(self, x: float, y: float, *children: object, **attributes: object) -> Markup:
        """Things measured in pixels from a place, which keep their size when the map is zoomed."""
        return _pinned(*map(self._exact, self.pixel(x, y)), *children, **attributes)

    def _exact(self, pixels: float) -> str:
        return f"{pixels:.{self.digits}f}"


def _pinned(across: object, down: object, *children: object, **attributes: object) -> Markup:
    return tag("g", tag("g", *children, class_="pin"), transform=f"translate({across} {down})", **attributes)


def scale_bar(view: View) -> Markup:
    metres = round_step(80 / view.scale)
    label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    bar = tag("path", d=f"M0,-6v6h{metres * view.scale:.1f}v-6", class_="scale")
    caption = tag("text", label, x=metres * view.scale / 2, y=-7, text_anchor="middle")
    north = tag("path", d="M0,33V7m-5,8l5,-8l5,8", class_="scale"), tag("text", "N", text_anchor="middle")
    return join(
        [_pinned(20, view.height - 18, bar, caption, id="bar"), _pinned(WIDTH - 26, 23, *north, id="north")]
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
