"""`trackline train waypoint`: when to turn for the next waypoint, learnt for one vessel."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli.terminal import ProgressLine, say
from trackline.cli.train.out import require_new
from trackline.errors import InputError

EPISODES = 150_000
_BAR_WIDTH = 40
_MOST_EPISODES = 100_000_000

_Vessel = Annotated[
    str, typer.Option("--vessel", metavar="FILE", help="A vessel file, or cworker4 or lutra.")
]
_Out = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="FILE", help="A new file. Without it, beside the vessel file, where it is found."
    ),
]
_Episodes = Annotated[int, typer.Option(min=1000, max=_MOST_EPISODES, help="Corners to practise on.")]
_Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same policy.")]


def waypoint(vessel: _Vessel, out: _Out = None, episodes: _Episodes = EPISODES, seed: _Seed = 0) -> None:
    """Learn when a vessel should turn for its next waypoint, and show the learning curve."""
    from trackline.files import write_new
    from trackline.formats.records.policy_file import policy_text
    from trackline.formats.vessel_file import load_vessel
    from trackline.planning.waypoints.curve import Practice
    from trackline.planning.waypoints.handling import Handling
    from trackline.planning.waypoints.policy import Policy
    from trackline.settings import Settings

    described, own = load_vessel(vessel)
    out = out or _usual_file(vessel)
    require_new(out)
    boat = Handling(Settings().updated(own), described, Policy()).boat()
    practice = Practice(boat, seed)
    with ProgressLine(f"Training for {described.name}") as progress:
        for done in practice.stages(episodes):
            progress.update(done / episodes, f"{practice.curve[-1][1]:.2f} m")
    curve = [(done, round(distance_m, 3)) for done, distance_m in practice.curve]
    training = {
        "seed": seed,
        "turning_radius_m": round(boat.radius_m, 3),
        "frechet_m_by_episodes": dict(curve),
    }
    write_new(out, policy_text(described, practice.table, training))
    _show(curve, *practice.best_radius())
    say(f"Policy: {out}")


def _usual_file(vessel: str) -> Path:
    from trackline.formats.records.policy_file import beside_vessel

    if not Path(vessel).is_file():
        raise InputError(f"{vessel} is bundled, and has a policy already; give --out to train another")
    return beside_vessel(Path(vessel))


def _show(curve: list[tuple[int, float]], radius_m: float, fixed_m: float) -> None:
    rows = [(f"{done:,} episodes" if done else "the safe rule", distance_m) for done, distance_m in curve]
    rows.append((f"best fixed radius, {radius_m:.1f} m", fixed_m))
    longest_m = max(distance_m for _, distance_m in rows)
    say("Mean Frechet distance from paths not trained on:")
    for name, distance_m in rows:
        say(f"{name:>26} {distance_m:6.2f} m {'#' * round(_BAR_WIDTH * distance_m / longest_m)}")
