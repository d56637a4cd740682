"""Training a policy for a vessel, as far as the text of its file."""

import time
from collections.abc import Callable
from contextlib import closing
from typing import NamedTuple

from trackline.compiled import Floats
from trackline.errors import InputError
from trackline.formats.records.policy_file import policy_text
from trackline.formats.records.stopping_file import stopping_text
from trackline.formats.vessel_file import load_vessel
from trackline.jobs.workers import Crash, in_processes
from trackline.planning.lattice.attempt import warm_up_lattice
from trackline.planning.lattice.stopping import EXPANSIONS
from trackline.planning.waypoints.handling import Handling
from trackline.planning.waypoints.judge import Policy
from trackline.settings import Settings
from trackline.training.episodes import Episode, episodes_of, profile_of
from trackline.training.stopping import RATES, Profiles, Times, trained_on
from trackline.training.waypoints import Practice

Progress = Callable[[float, str], None]  # is given the share done, and a note


class WaypointTraining(NamedTuple):
    text: str
    curve: list[tuple[int, float]]  # episodes done, and the mean Frechet distance then
    best_fixed: tuple[float, float]  # the best fixed radius, and its distance


class StoppingTraining(NamedTuple):
    text: str
    times: dict[float, dict[str, Times]]  # by the speed of the search, and then by the way of stopping
    expansions_per_s: float  # of one of this computer's cores


def train_waypoints(vessel_file: str, episodes: int, seed: int, progress: Progress) -> WaypointTraining:
    vessel, own = load_vessel(vessel_file)
    boat = Handling(Settings().updated(own), vessel, Policy()).boat()
    practice = Practice(boat, seed)
    for done in practice.stages(episodes):
        progress(done / episodes, f"{practice.curve[-1][1]:.2f} m")
    curve = [(done, round(distance_m, 3)) for done, distance_m in practice.curve]
    about = {"seed": seed, "turning_radius_m": round(boat.radius_m, 3), "frechet_m_by_episodes": dict(curve)}
    return WaypointTraining(policy_text(vessel, practice.table, about), curve, practice.best_radius())


def train_stopping(
    vessel_file: str, episodes: int, seed: int, jobs: int | None, progress: Progress
) -> StoppingTraining:
    vessel, own = load_vessel(vessel_file)
    if not vessel.drive.goes_astern:
        raise InputError(f"{vessel.name} cannot go astern, which the training maps need")
    recorded, rate = _searched(episodes_of(vessel, Settings().updated(own), seed, episodes), jobs, progress)
    profiles = Profiles(recorded)
    trained = [trained_on(profiles, one, seed) for one in RATES]
    text = stopping_text(trained, {"vessel": vessel.name, "episodes": episodes, "seed": seed})
    times = {one.expansions_per_s: profiles.compared(one, one.expansions_per_s) for one in trained}
    return StoppingTraining(text, times, rate)


def _searched(episodes: list[Episode], jobs: int | None, progress: Progress) -> tuple[list[Floats], float]:
    """The profiles in the order given, and the expansions in a second of one core's time."""
    warm_up_lattice(episodes[0].vessel, episodes[0].settings)  # compiles once, rather than in every worker
    done: dict[Episode, Floats] = {}
    spent_s = 0.0
    with closing(in_processes(_timed, episodes, jobs)) as results:
        for episode, result in results:
            if isinstance(result, Crash):
                raise InputError(f"a search failed: {result.cause}")
            done[episode], spent_s = result[0], spent_s + result[1]
            progress(len(done) / len(episodes), f"{len(done)} of {len(episodes)}")
    profiles = [done[episode] for episode in episodes]
    return profiles, sum(float(rows[-1, EXPANSIONS]) for rows in profiles) / spent_s


def _timed(episode: Episode) -> tuple[Floats, float]:
    warm_up_lattice(episode.vessel, episode.settings)
    began = time.process_time()
    return profile_of(episode), time.process_time() - began
