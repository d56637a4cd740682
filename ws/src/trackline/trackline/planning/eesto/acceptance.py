"""Whether a new route should replace the one in hand: the five tests of Jones, section 4.2.2."""

from collections.abc import Sequence

import numpy as np

from trackline.compiled import Floats
from trackline.planning.eesto.route import Route
from trackline.settings import Acceptance
from trackline.vessel.power import PowerLaw
from trackline.world.currents.belief import Belief

_DIFFERENT = 0.05  # Hellinger distance
_SURE = 1.0  # standard deviations of the saving
_ROLLOUTS = 100
_COMPARED = np.linspace(0.0, 1.0, 17)  # shares of each route's time


def accepts(
    test: Acceptance, new: Route, old: Route, belief: Belief, power: PowerLaw, rng: np.random.Generator
) -> bool:
    """Both routes must have been costed in the belief's mean."""
    is_cheaper = new.energy_j < old.energy_j  # the thesis prints this inequality backwards
    match test:
        case "always":
            return True
        case "difference":
            return _difference(new, old, belief) > _DIFFERENT
        case "projected":
            return is_cheaper
        case "combined":
            return is_cheaper and _difference(new, old, belief) > _DIFFERENT
        case "sampled":
            new_j, old_j = rollouts((new, old), belief, power, rng)
            return bool((old_j - new_j).mean() > _SURE * (old_j - new_j).std())


def hellinger(a: tuple[Floats, Floats], b: tuple[Floats, Floats]) -> Floats:
    """Between round normal distributions in the plane, each given as its means and its variances."""
    total = a[1] + b[1] + 1e-12
    overlap = 2.0 * np.sqrt(a[1] * b[1]) / total * np.exp(-((a[0] - b[0]) ** 2).sum(axis=1) / (4.0 * total))
    return np.asarray(np.sqrt(np.maximum(1.0 - overlap, 0.0)))


def rollouts(
    routes: Sequence[Route], belief: Belief, power: PowerLaw, rng: np.random.Generator
) -> list[Floats]:
    """Each route's energy in each of the same drawn currents."""
    middles = [(route.waypoints[1:] + route.waypoints[:-1]) / 2 for route in routes]
    mean, draws = belief.draws(np.vstack(middles), _ROLLOUTS, rng)
    currents = np.split(np.vstack([mean[None], draws]), np.cumsum(list(map(len, middles)))[:-1], axis=1)
    energies = []
    for route, current in zip(routes, currents, strict=True):
        legs = np.diff(route.waypoints, axis=0)
        speeds = np.linalg.norm(legs[:, :2] / legs[:, 2:] - current, axis=-1)
        watts = np.polyval([power.fifth, power.fourth, power.cube, power.square, 0.0, 0.0], speeds)
        drag_j = watts @ legs[:, 2]
        # One point to a leg is coarse, so only the change from the mean current is taken from it.
        energies.append(route.energy_j + drag_j[1:] - drag_j[0])
    return energies


def _difference(new: Route, old: Route, belief: Belief) -> float:
    def currents(route: Route) -> tuple[Floats, Floats]:
        times = route.waypoints[0, 2] + _COMPARED * route.duration_s
        return belief.at(np.array([(*route.position(t), t) for t in times.tolist()]))

    return float(hellinger(currents(new), currents(old)).max())
