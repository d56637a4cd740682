"""Arguments and options that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from trackline.errors import InputError

World = Annotated[
    str,
    typer.Argument(
        metavar="WORLD", help="A .yaml world, a .test scenario, or a bundled world such as harbour."
    ),
]
Out = Annotated[
    Path,
    typer.Option("--out", metavar="DIR", help="Folder to write. Earlier results in it move to DIR/earlier."),
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, max=2**31 - 1, help="Seed of the noise and the planner.")
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting; `trackline settings` lists them."),
]


def parse_overrides(assignments: Iterable[str] | None, flag: str = "--set") -> dict[str, object]:
    """Values stay text; the settings' declarations say what they mean."""
    overrides: dict[str, object] = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not (name.strip() and equals):
            example = ", such as planner.speed_mps=1.5" if flag == "--set" else ""
            raise InputError(f"{flag} {assignment}: expected KEY=VALUE{example}")
        overrides[name.strip().lower()] = value.strip()
    return overrides
