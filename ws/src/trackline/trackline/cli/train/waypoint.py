"""`trackline train waypoint`: when to turn for the next waypoint, learnt for one vessel."""

from typing import Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import ProgressLine, say
from trackline.cli.train.out import Out, new_policy_file
from trackline.files import write_new

EPISODES = 150_000
_BAR_WIDTH = 40
_MOST_EPISODES = 100_000_000

_Vessel = Annotated[
    str, typer.Option("--vessel", metavar="FILE", help="A vessel file, or cworker4 or lutra.")
]
_Episodes = Annotated[
    int, typer.Option(metavar="N", min=1000, max=_MOST_EPISODES, help="Corners to practise on.")
]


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
