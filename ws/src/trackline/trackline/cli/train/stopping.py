"""`trackline train stopping`: when the lattice planner should stop thinking and sail."""

import time
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli.terminal import ProgressLine, say
from trackline.cli.train.out import require_new
from trackline.errors import InputError

if TYPE_CHECKING:
    from trackline.compiled import Floats
    from trackline.planning.lattice.episodes import Episode
    from trackline.planning.lattice.profiles import Profiles
    from trackline.planning.lattice.stopping import Trained

_Out = Annotated[
    Path,
    typer.Option("--out", metavar="FILE", help="A new file. Beside boat.yaml, boat.stopping.json is used."),
]
_Vessel = Annotated[str, typer.Option("--vessel", metavar="FILE", help="A vessel that can go astern.")]
_Episodes = Annotated[int, typer.Option(min=1, max=10_000, help="Searches on each of the three maps.")]
_Seed = Annotated[int, typer.Option(min=0, max=2**32 - 1, help="The same seed gives the same policy.")]
_Jobs = Annotated[int | None, typer.Option(min=1, max=256, help="Searches at once; one a core unless given.")]


def stopping(
    out: _Out, vessel: _Vessel = "lutra", episodes: _Episodes = 600, seed: _Seed = 0, jobs: _Jobs = None
) -> None:
    """Learn when a search for a manoeuvre should stop, and measure how fast this computer searches."""
    from trackline.files import write_new
    from trackline.formats.records.stopping_file import stopping_text
    from trackline.formats.vessel_file import load_vessel
    from trackline.planning.lattice.episodes import episodes_of
    from trackline.planning.lattice.profiles import Profiles
    from trackline.planning.lattice.training import RATES, trained_on
    from trackline.settings import Settings
    from trackline.vessel.handling import goes_astern

    described, own = load_vessel(vessel)
    if not goes_astern(described.drive):
        raise InputError(f"{described.name} cannot go astern, which the training maps need")
    require_new(out)
    recorded, rate = _collect(episodes_of(described, Settings().updated(own), seed, episodes), jobs)
    profiles = Profiles(recorded)
    trained = [trained_on(profiles, one, seed) for one in RATES]
    write_new(out, stopping_text(trained, {"vessel": described.name, "episodes": episodes, "seed": seed}))
    _show(profiles, trained)
    say(f"On a boat with this computer, set lattice.expansions_per_s to {round(rate, -4):.0f}")
    say(f"Policy: {out}")


def _collect(episodes: list["Episode"], jobs: int | None) -> tuple[list["Floats"], float]:
    """The profiles in the order given, and the expansions in a second of one core's time."""
    from trackline.jobs.workers import Crash, in_processes
    from trackline.planning.lattice.rehearsal import rehearse_lattice
    from trackline.planning.lattice.stopping import EXPANSIONS

    rehearse_lattice(episodes[0].vessel, episodes[0].settings)  # once, rather than in every worker
    done: dict[Episode, Floats] = {}
    spent_s = 0.0
    with ProgressLine("Searching") as progress, closing(in_processes(_timed, episodes, jobs)) as results:
        for episode, result in results:
            if isinstance(result, Crash):
                raise InputError(f"a search failed: {result.cause}")
            done[episode], spent_s = result[0], spent_s + result[1]
            progress.update(len(done) / len(episodes), f"{len(done)} of {len(episodes)}")
    profiles = [done[episode] for episode in episodes]
    return profiles, sum(float(rows[-1, EXPANSIONS]) for rows in profiles) / spent_s


def _timed(episode: "Episode") -> tuple["Floats", float]:
    from trackline.planning.lattice.episodes import profile_of
    from trackline.planning.lattice.rehearsal import rehearse_lattice

    rehearse_lattice(episode.vessel, episode.settings)
    began = time.process_time()
    return profile_of(episode), time.process_time() - began


def _show(profiles: "Profiles", trained: list["Trained"]) -> None:
    say("Mean seconds of computing and sailing, in the searches trained on:")
    say(f"{'expansions/s':>12} {'ideal':>8} {'network':>8} {'table':>8} {'fixed':>8}")
    for one in trained:
        times = profiles.compared(one, one.expansions_per_s).values()
        say(f"{one.expansions_per_s:12,.0f} " + " ".join(f"{each.total:8.2f}" for each in times))
