"""Digests of everything that decides a run's result, so that a stale result is never reused."""

import hashlib
from functools import cache
from pathlib import Path

from trackline.links.bags.setup import LOCKSTEP, Setup, setup_text
from trackline.scenario import Scenario


@cache
def code_fingerprint() -> str:
    """Of Trackline's own source: its version number does not change while someone is tuning it."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for source in sorted(root.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def scenario_fingerprint(scenario: Scenario) -> str:
    """Of what a bag keeps in order to replay a run, so that nothing added to a scenario can be forgotten."""
    heard = scenario.conditions.traffic.deliveries  # a bag has these as messages instead
    return hashlib.sha256(f"{setup_text(Setup(scenario, LOCKSTEP, None))}{heard!r}".encode()).hexdigest()
