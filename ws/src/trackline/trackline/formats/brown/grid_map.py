"""Brown's .map files: a cell size, then rows from north to south with # for land."""

from pathlib import Path

import numpy as np

from trackline.formats.syntax.text import Place, number, read_text
from trackline.world.chart import MAX_CELLS, Chart

MIN_CELL_M, MAX_CELL_M = 0.05, 10_000.0
_MAX_BYTES = 2 * MAX_CELLS + 1_000_000  # room for UTF-16


def read_map(path: Path, west: float = 0.0, south: float = 0.0) -> Chart:
    lines = enumerate(read_text(path, _MAX_BYTES).split("\n"), 1)
    filled = [(line, text.strip()) for line, text in lines if text.strip()]
    if len(filled) < 2:
        raise Place(path, 1).error("a map needs a cell size, and then rows of cells")
    (first, size), *rows = filled
    with Place(path, first).blamed():
        cell_m = number(size)
    if not MIN_CELL_M <= cell_m <= MAX_CELL_M:
        raise Place(path, first).error(f"the cell size must be from {MIN_CELL_M} to {MAX_CELL_M:.0f} m")
    for line, row in rows:
        if len(row.split(maxsplit=1)) > 1:
            raise Place(path, line).error("a row has a space in it; write _ for water and # for land")
    width = min(len(row) for _, row in rows)
    cells = "".join(row[:width] for _, row in reversed(rows)).encode("ascii", errors="replace")
    with Place(path).blamed():
        return Chart(np.frombuffer(cells, np.uint8).reshape(-1, width) == ord("#"), cell_m, west, south)
