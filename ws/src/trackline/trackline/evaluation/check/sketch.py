"""A map of a checked mission in characters, for a terminal in the field."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely

from trackline.evaluation.check.findings import Findings
from trackline.evaluation.check.report import points_to_show, stops_of
from trackline.geometry.outlines import Point
from trackline.scenario import Site

_COLUMNS, _ROWS = 76, 22
_TALLNESS = 2.0  # of a character, over its width
_LINE_MARKS = "-/|\\"
_KEYS = {"S": "start", "o": "waypoint", "X": "cannot be reached", ".": "way", "+": "fence", "#": "land"}


def sketch(site: Site, findings: Findings | None) -> list[str]:
    canvas = _Canvas(points_to_show(site, findings))
    if site.chart is not None:
        for row, column in np.ndindex(canvas.cells.shape):
            if site.chart.is_land(*canvas.centre(row, column)):
                canvas.cells[row, column] = "#"
    if findings is not None:
        canvas.draw(findings.preview.path, ".")
    for ring in site.fence.rings if site.fence else ():
        canvas.draw(ring.tolist(), "+")
    if findings is not None:
        _draw_work(canvas, findings)
    keys = "  ".join(f"{mark} {meaning}" for mark, meaning in _KEYS.items() if (canvas.cells == mark).any())
    width = f"{canvas.cells.shape[1] * canvas.cell_m:,.0f} m across, north up"
    return [*("".join(row).rstrip() for row in canvas.cells), f"{keys}  ({width})"]


def _draw_work(canvas: "_Canvas", findings: Findings) -> None:
    for line in findings.scenario.mission.lines:
        mark = _LINE_MARKS[round(line.direction / (math.pi / 4)) % 4]
        canvas.draw([(line.x0, line.y0), (line.x1, line.y1)], mark)
    for point in stops_of(findings):
        canvas.draw([point, point], "o")
    for piece in (gap.piece for gap in findings.preview.gaps):
        canvas.draw([piece.segment.point(piece.start_m), piece.segment.point(piece.end_m)], "X")
    for miss in findings.preview.misses:
        canvas.draw([miss.point, miss.point], "X")
    canvas.draw(findings.preview.path[:1] * 2, "S")


class _Canvas:
    def __init__(self, points: list[Point]) -> None:
        west, south, east, north = shapely.MultiPoint(points).bounds
        self.cell_m = max((east - west) / (_COLUMNS - 5), (north - south) / (_ROWS - 3) / _TALLNESS, 0.5)
        self._west, self._north = west - 2.5 * self.cell_m, north + 1.5 * _TALLNESS * self.cell_m
        rows, columns = (north - south) / self.cell_m / _TALLNESS + 3, (east - west) / self.cell_m + 5
        self.cells = np.full((round(rows), round(columns)), " ")

    def centre(self, row: int, column: int) -> Point:
        return self._west + (column + 0.5) * self.cell_m, self._north - (row + 0.5) * _TALLNESS * self.cell_m

    def draw(self, points: Iterable[Point], mark: str) -> None:
        for start, end in pairwise(points):
            x, y = np.linspace(start, end, min(int(2 * math.dist(start, end) / self.cell_m) + 2, 10_000)).T
            rows, columns = (self._north - y) / (_TALLNESS * self.cell_m), (x - self._west) / self.cell_m
            shown = (
                (rows >= 0) & (rows < self.cells.shape[0]) & (columns >= 0) & (columns < self.cells.shape[1])
            )
            self.cells[rows[shown].astype(int), columns[shown].astype(int)] = mark
