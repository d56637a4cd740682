"""The keep-outs that are in force, kept through a restart. docs/safety.md describes the file for users."""

import json
from collections.abc import Sequence
from pathlib import Path

from trackline.errors import InputError
from trackline.formats.records.record_file import read_stored
from trackline.formats.records.state_folder import KEEP_OUTS, StateFolder
from trackline.geometry.frame import LocalFrame
from trackline.stored import POINT, TEXT, Form, expect_keys, read_at, record, sequence
from trackline.world.site_map import KeepOut

FORMAT, VERSION = "trackline keep-outs", 1
_MAX_BYTES = 10_000_000


class KeepOutFile:
    """Corners are latitudes and longitudes, which hold in any world. Without a folder it keeps none."""

    def __init__(self, folder: Path | None, frame: LocalFrame) -> None:
        self._folder = None if folder is None else StateFolder(folder)
        corner = Form(
            lambda point: frame.to_geographic(*point), lambda stored: frame.to_map(*POINT.read(stored))
        )
        self._form = sequence(record(KeepOut, name=("name", TEXT), outline=("lat_lon", sequence(corner))))
        self._is_unusable = False

    def load(self) -> tuple[KeepOut, ...]:
        """Raises InputError for a file that cannot be used. That file is never overwritten."""
        if self._folder is None or not self._folder.has(KEEP_OUTS):
            return ()
        try:
            return read_stored(self._folder.path / KEEP_OUTS, FORMAT, {VERSION: self._read}, _MAX_BYTES)
        except InputError as error:
            self._is_unusable = True
            raise InputError(f"{error}. No keep-out is in force") from None

    def save(self, keep_outs: Sequence[KeepOut]) -> None:
        """Raises OSError."""
        if self._folder is None:
            return
        if self._is_unusable and self._folder.has(KEEP_OUTS):
            self._folder.move(KEEP_OUTS, self._folder.free_name(KEEP_OUTS))
        self._is_unusable = False
        content = {"format": FORMAT, "version": VERSION, "keep_outs": self._form.write(keep_outs)}
        self._folder.write(KEEP_OUTS, json.dumps(content) + "\n")

    def _read(self, stored: dict[str, object]) -> tuple[KeepOut, ...]:
        expect_keys(stored, "keep_outs")
        return tuple(read_at("keep_outs", self._form.read, stored["keep_outs"]))
