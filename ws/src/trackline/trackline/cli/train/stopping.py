"""`trackline train stopping`: when the lattice planner should stop thinking and sail."""

from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import ProgressLine, say
from trackline.cli.train.out import Out, new_policy_file
from trackline.files import write_new

_Vessel = Annotated[str, typer.Option("--vessel", metavar="FILE", help="A vessel that can go astern.")]
_Episodes = Annotated[
    int, typer.Option(metavar="N", min=1, max=10_000, help="Searches on each of the three maps.")
]


def stopping(
    vessel: _Vessel = "lutra",
    out: Out = None,
    episodes: _Episodes = 600,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
) -> None:
    """Learn when a search for a manoeuvre should stop, and measure how fast this computer searches."""
    from trackline.formats.records.stopping_file import SUFFIX
    from trackline.training.jobs import train_stopping

    out = new_policy_file(out, vessel, SUFFIX)
    with ProgressLine("Searching") as progress:
        training = train_stopping(vessel, episodes, seed, jobs, progress.update)
    write_new(out, training.text)
    say("Mean seconds of computing and sailing, in the searches trained on:")
    say(f"{'expansions/s':>12} {'ideal':>8} {'network':>8} {'table':>8} {'fixed':>8}")
    for rate, times in training.times.items():
        say(f"{rate:12,.0f} " + " ".join(f"{each.total:8.2f}" for each in times.values()))
    rate = round(training.expansions_per_s, -4)
    say(f"On a boat with this computer, set lattice.expansions_per_s to {rate:.0f}")
    say(f"Policy: {out.absolute()}")
