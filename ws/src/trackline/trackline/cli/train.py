"""`trackline train`: one subcommand for each policy that is learnt."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.new_file import require_new
from trackline.cli.terminal import ProgressLine, say
from trackline.errors import InputError
from trackline.files import write_new
from trackline.formats import bundled

Out = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="FILE", help="A new file. Without it, beside the vessel file, where it is found."
    ),
]
EPISODES = 150_000
_BAR_WIDTH = 40
_MOST_EPISODES = 100_000_000

_Vessel = Annotated[str, typer.Option("--vessel", metavar="FILE", help="A vessel file, or a bundled one.")]
_Episodes = Annotated[
    int, typer.Option(metavar="N", min=1000, max=_MOST_EPISODES, help="Corners to practise on.")
]
_Reversing = Annotated[str, typer.Option("--vessel", metavar="FILE", help="A vessel that can go astern.")]
_Searches = Annotated[
    int, typer.Option(metavar="N", min=1, max=10_000, help="Searches on each of the three maps.")
]

train = typer.Typer(help="Train a policy for a vessel.", no_args_is_help=True)


@train.command()
def waypoint(
    vessel: _Vessel, out: Out = None, episodes: _Episodes = EPISODES, seed: options.Seed = 0
) -> None:
    """Learn when a vessel should turn for its next waypoint, and show the learning curve."""
    from trackline.formats.records.policy_file import SUFFIX
    from trackline.training.jobs import train_waypoints

    out = new_policy_file(out, vessel, SUFFIX)
    with ProgressLine("Training") as progress:
        training = train_waypoints(vessel, episodes, seed, progress.update)
    write_new(out, training.text)
    _show(training.curve, *training.best_fixed)
    say(f"Policy: {out.absolute()}")


def _show(curve: list[tuple[int, float]], radius_m: float, fixed_m: float) -> None:
    rows = [(f"{done:,} episodes" if done else "the safe rule", distance_m) for done, distance_m in curve]
    rows.append((f"best fixed radius, {radius_m:.1f} m", fixed_m))
    longest_m = max(distance_m for _, distance_m in rows)
    say("Mean Frechet distance from paths not trained on:")
    for name, distance_m in rows:
        say(f"{name:>26} {distance_m:6.2f} m {'#' * round(_BAR_WIDTH * distance_m / longest_m)}")


@train.command()
def stopping(
    vessel: _Reversing = "lutra",
    out: Out = None,
    episodes: _Searches = 600,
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


def new_policy_file(out: Path | None, vessel: str, suffix: str) -> Path:
    if out is None:
        if bundled.find("vessel", vessel) != Path(vessel):
            raise InputError(f"{vessel} is bundled, and has a policy already; give --out to train another")
        if not Path(vessel).name:
            raise InputError("--vessel names no file")
        out = Path(vessel).with_suffix(suffix)
    require_new(out)
    return out
