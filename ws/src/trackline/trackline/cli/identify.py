"""`trackline identify`: a vessel file from a recorded drive."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from trackline.cli.evaluate import BagPath, Namespace
from trackline.cli.terminal import say
from trackline.errors import InputError
from trackline.files import write_new
from trackline.topics import Topic

if TYPE_CHECKING:
    from trackline.estimation.identify.drive import Drive

_ONE_OF_EACH_KIND = ("cworker4", "lutra")
_TOPICS = (Topic.FIX, Topic.HEADING, Topic.HELM_COMMAND, Topic.HELM_STATUS)
_MAX_MESSAGES = 1_000_000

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


def identify(bag: BagPath, vessel: _Guess = None, out: _Out = None, namespace: Namespace = None) -> None:
    """Fit a vessel file to a recorded drive, and say how well it fits."""
    from trackline.estimation.identify import verdict
    from trackline.formats.syntax.text import Place
    from trackline.formats.vessel_file import load_vessel, vessel_text

    guesses = dict(map(load_vessel, _ONE_OF_EACH_KIND if vessel is None else [vessel]))
    if out is not None and out.exists():
        raise InputError(f"{out} already exists; give a new file's name")
    drive = _read_drive(bag, namespace)
    with Place(bag).blamed():
        fit, guess = verdict.identify(drive, list(guesses))
    account = verdict.account(fit, guess, drive)
    text = vessel_text(fit.vessel, guesses[guess], account)
    if out is None:
        print(text, end="")
        return
    write_new(out, text)
    for line in (*account, f"Vessel file: {out}"):
        say(line)


def _read_drive(bag: Path, namespace: str | None) -> "Drive":
    from trackline.estimation.identify.drive import drive_of
    from trackline.formats.syntax.text import Place
    from trackline.links.bags.reader import read_bag

    heard: dict[Topic, list[Any]] = defaultdict(list)
    for count, (topic, _, message) in enumerate(read_bag(bag, _TOPICS, partial(say, error=True), namespace)):
        if count == _MAX_MESSAGES:
            raise Place(bag).error(
                f"it has more than the limit of {_MAX_MESSAGES:,} sensor and helm messages"
            )
        heard[topic].append(message)
    with Place(bag).blamed():
        return drive_of(*(heard[topic] for topic in _TOPICS))
