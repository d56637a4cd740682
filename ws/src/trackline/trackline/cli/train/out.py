"""Where a trained policy goes."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli.new_file import require_new
from trackline.errors import InputError
from trackline.formats import bundled

Out = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="FILE", help="A new file. Without it, beside the vessel file, where it is found."
    ),
]


def new_policy_file(out: Path | None, vessel: str, suffix: str) -> Path:
    if out is None:
        if bundled.find("vessel", vessel) != Path(vessel):
            raise InputError(f"{vessel} is bundled, and has a policy already; give --out to train another")
        if not Path(vessel).name:
            raise InputError("--vessel names no file")
        out = Path(vessel).with_suffix(suffix)
    require_new(out)
    return out
