"""A team's tracks so far, against which one vehicle's sequences are scored."""

import math
from dataclasses import dataclass

import numpy as np

from trackline.compiled import Floats
from trackline.fleet.sga.credit import CELLS_PER_RADIUS, Ledger
from trackline.fleet.sga.problem import DEPTH, END, THRUST, Deployment, Vehicle
from trackline.fleet.sga.rollout import GAIN, POINTS, SPARE, STOPPED, Rollout, T, X, Y, Z, score


@dataclass(frozen=True)
class Sortie:
    """One vehicle's part of a plan."""

    actions: Floats  # as they are carried out; each takes some time
    track: Floats  # t, x, y and depth
    information: float  # beyond that of the vehicles before it
    energy_j: float
    stopped: bool  # early, because going on was not safe


class Team:
    """`sequences` holds each vehicle's actions, once it has any."""

    def __init__(self, deployment: Deployment) -> None:
        self.deployment = deployment
        self.sequences: dict[int, Floats] = {}
        self._recalled_s: dict[int, float] = {}
        ocean, worth = deployment.ocean, deployment.worth
        self._known = np.zeros(worth.values.size, np.float32)
        self._forfeit = 2.0 * float(worth.values.sum()) or 1.0
        fastest = float(np.abs(ocean.velocity).max()) + max(each.speed_mps for each in deployment.vehicles)
        side = fastest * deployment.step_s / worth.cell_m + 3 * CELLS_PER_RADIUS + 2
        self._entries_per_step = min(math.ceil(side**2), worth.values.size)

    def rollout(self, member: int, actions: int) -> Rollout:
        """For trying one vehicle's sequences with the others held. It lasts until the next is made."""
        self._known[:] = 0.0
        for other in self.sequences.keys() - {member}:
            self._add(other)
        return self._begin(member, actions)

    def recall(self, member: int, sortie: Sortie, time_s: float) -> None:
        """End its mission by then, short of a hazard that its rollout does not meet."""
        self.sequences[member] = sortie.actions[: np.searchsorted(sortie.actions[:, END], time_s) + 1]
        self._recalled_s[member] = max(time_s, 1.0)

    def sorties(self) -> list[Sortie]:
        self._known[:] = 0.0
        return [_sortie(self._add(member), member in self._recalled_s) for member in sorted(self.sequences)]

    def _add(self, member: int) -> Rollout:
        rollout = self._begin(member, len(self.sequences[member]))
        scores_of(rollout, self.sequences[member])
        return rollout

    def _begin(self, member: int, actions: int) -> Rollout:
        deployment, vehicle = self.deployment, self.deployment.vehicles[member]
        duration_s = vehicle.endurance_s(self._recalled_s.get(member, deployment.duration_s))
        steps = math.ceil(duration_s / deployment.step_s) + actions
        size = steps * self._entries_per_step + 1
        ledger = Ledger(self._known, np.empty(size, np.int64), np.empty(size, np.float32))
        states, track = np.zeros((actions + 1, POINTS + 1)), np.zeros((steps + 1, 4))
        track[0] = states[0, [T, X, Y, Z]] = 0.0, vehicle.x, vehicle.y, vehicle.min_depth_m
        states[0, [SPARE, POINTS]] = max(vehicle.battery_j - vehicle.hotel_w * duration_s, 0.0), 1
        asked, done = np.full((2, actions, 4), np.nan)
        sea = deployment.ocean, deployment.worth, ledger
        return Rollout(
            *sea, vehicle, duration_s, deployment.step_s, self._forfeit, asked, done, states, track
        )


def scores_of(rollout: Rollout, sequences: Floats) -> Floats:
    """With actions and their columns along the last two axes. Neighbours that start alike cost less."""
    scores = np.empty(sequences.shape[:-2])
    score(rollout, np.ascontiguousarray(sequences).reshape(-1, *sequences.shape[-2:]), scores.reshape(-1))
    return scores


def _sortie(rollout: Rollout, is_recalled: bool) -> Sortie:
    last, actions = rollout.states[-1], rollout.done.copy()
    # As far as each got, so that none names a depth that was never found to be clear.
    actions[:, [END, DEPTH]] = rollout.states[1:, [T, Z]]
    actions = actions[np.diff(rollout.states[:, T]) > 0]
    track = rollout.track[: int(last[POINTS])]
    energy_j = _energy_j(rollout.vehicle, actions, track)
    return Sortie(actions, track, float(last[GAIN]), energy_j, is_recalled or bool(last[STOPPED]))


def _energy_j(vehicle: Vehicle, actions: Floats, track: Floats) -> float:
    power_w = vehicle.hotel_w + vehicle.drive_w * actions[:, THRUST] ** 3
    dived_m = np.diff(track[:, Z]).clip(0).sum()
    return float(power_w @ np.diff(actions[:, END], prepend=0.0) + vehicle.dive_j_per_m * dived_m)
