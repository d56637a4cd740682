"""Waypoint policy files. docs/waypoints.md describes them for users."""

import base64
import binascii
import zlib
from pathlib import Path

import numpy as np

from trackline.errors import InputError
from trackline.formats.bundled import POLICIES
from trackline.formats.records.record_file import read_record
from trackline.formats.syntax.text import Place
from trackline.planning.waypoints.judge import CELLS, UNSEEN, Policy, Table
from trackline.strict import Strict
from trackline.vessel.description import Vessel

FORMAT, VERSION = "trackline waypoint policy", 1
SUFFIX = ".waypoints.json"
_MAX_BYTES = 1_000_000


class _Record(Strict):
    format: str = FORMAT
    version: int = VERSION
    vessel: str
    handling: dict[str, object]
    training: dict[str, object]  # for the reader only
    table: str  # a byte for each cell, deflated, in base 64


def policy_for(vessel: Vessel, vessel_file: Path | None = None) -> Policy:
    """The one beside the vessel's file, or else a bundled one for a vessel that handles the same."""
    own = None if vessel_file is None else vessel_file.with_suffix(SUFFIX)
    has_own = own is not None and own.exists()
    for path in [own] if own and has_own else sorted(POLICIES.glob(f"*{SUFFIX}")):
        record = read_record(path, _Record, _MAX_BYTES)
        if record.handling == _handling(vessel):
            return Policy(_table(record, Place(path)), "")
    cause = f"{own} is for a vessel of another mass or drive" if has_own else f"{vessel.name} has no policy"
    return Policy(lack=f"{cause} (`trackline train waypoint` makes one)")


def policy_text(vessel: Vessel, table: Table, training: dict[str, object]) -> str:
    packed = base64.b64encode(zlib.compress(table.tobytes(), 9)).decode("ascii")
    record = _Record(vessel=vessel.name, handling=_handling(vessel), training=training, table=packed)
    return record.model_dump_json(indent=1) + "\n"


def _handling(vessel: Vessel) -> dict[str, object]:
    """What a policy depends on. A new name or battery does not make it stale."""
    return {"mass_kg": vessel.mass_kg, "drive": vessel.drive.as_json()}


def _table(record: _Record, place: Place) -> Table:
    try:
        inflater = zlib.decompressobj()
        table = np.frombuffer(inflater.decompress(base64.b64decode(record.table), CELLS + 1), np.uint8)
        if not inflater.eof or len(table) != CELLS or table.max() > UNSEEN:
            raise InputError("not a table")
    except (binascii.Error, zlib.error, ValueError):
        raise place.error("the policy's table is damaged") from None
    return table.copy()
