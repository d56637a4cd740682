"""Digests of everything that decides a run's result, so that a stale result is never reused."""

import hashlib
from functools import cache
from pathlib import Path

from trackline.scenario import Scenario


@cache
def code_fingerprint() -> str:
    """Of Trackline's own source: its version number does not change while someone is tuning it."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for source in sorted(root.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def scenario_fingerprint(scenario: Scenario) -> str:
    site = scenario.site
    origin = site.frame.latitude_deg, site.frame.longitude_deg
    facts = scenario.name, scenario.mission, scenario.conditions, origin, site.vessel, site.settings
    digest = hashlib.sha256(repr((*facts, site.forecast, site.home)).encode())
    for shape in (site.fence.outline, site.fence.exclusions) if site.fence else ():
        digest.update(shape.wkb)
    if site.chart is not None:
        digest.update(repr((site.chart.bounds, site.chart.land.shape)).encode())
        digest.update(site.chart.land.data)
    return digest.hexdigest()
