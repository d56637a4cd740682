"""The public Python interface, which docs/python.md describes. Heavy libraries are imported on first use."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from trackline.errors import InputError
from trackline.seeds import MAX_SEED

_Path = str | PathLike[str]


def sail(
    world: _Path, out: _Path, *, seed: int = 0, settings: Mapping[str, object] | None = None
) -> dict[str, Any]:
    """What `trackline sim` does: sails in lockstep, writes the run folder, and returns its summary."""
    from trackline.formats.scenario_file import load_scenario
    from trackline.jobs.sailing import Outing

    if not (hasattr(seed, "__index__") and 0 <= seed <= MAX_SEED):
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED} (got {seed!r})")
    scenario = load_scenario(Path(world), _checked(settings))
    _log(scenario.site.remarks)
    outing = Outing(scenario, int(seed), Path(out))
    try:
        outing.sail()
    finally:
        summary = outing.write()
    return summary


def evaluate(bag: _Path, out: _Path, *, mission: _Path | None = None) -> dict[str, Any]:
    """What `trackline evaluate` does: judges a recording, writes the results, and returns their summary."""
    from trackline.formats.scenario_file import load_draft
    from trackline.playback.judging import Choices, judge

    draft = None if mission is None else load_draft(Path(mission), {})
    _log(() if draft is None else draft.remarks)
    return judge([Path(bag)], Choices(draft), Path(out))


def _checked(settings: Mapping[str, object] | None) -> Mapping[str, object]:
    from trackline.formats.drafting.extras import MEANINGS

    if settings is None:
        return {}
    if not (isinstance(settings, Mapping) and all(isinstance(name, str) for name in settings)):
        raise InputError("settings must map names to values, such as {'planner.speed_mps': 1.5}")
    for name in settings.keys() & MEANINGS.keys():
        raise InputError(f"{name} is not a setting; give it in a world file")
    return settings


def _log(remarks: Iterable[str]) -> None:
    import logging

    for remark in remarks:
        logging.getLogger("trackline").warning("%s", remark)
