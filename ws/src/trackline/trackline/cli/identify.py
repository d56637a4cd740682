"""`trackline identify`: a vessel file from a recorded drive."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.new_file import require_new
from trackline.cli.terminal import say
from trackline.files import write_new

_Guess = Annotated[
    str | None,
    typer.Option(
        "--vessel", metavar="FILE", help="The starting guess. Without it, both bundled vessels are tried."
    ),
]
_Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="FILE", help="A new vessel file. Without it, the file is printed."),
]


def identify(
    bag: options.Bag, vessel: _Guess = None, out: _Out = None, namespace: options.BagNamespace = None
) -> None:
    """Fit a vessel file to a recorded drive, and say how well it fits."""
    from trackline.jobs.identify import fit_vessel

    if out is not None:
        require_new(out)
    text, account = fit_vessel(bag, vessel, namespace, partial(say, error=True))
    if out is None:
        print(text, end="")
        return
    write_new(out, text)
    for line in (*account, f"Vessel file: {out.absolute()}"):
        say(line)
