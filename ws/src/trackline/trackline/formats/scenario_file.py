"""Loading a world of any kind. Settings rank: defaults, vessel file, world, overrides."""

from collections.abc import Mapping
from pathlib import Path

from trackline.errors import InputError
from trackline.formats import bundled
from trackline.formats.brown_config import Config
from trackline.formats.brown_test import read_test
from trackline.formats.draft import Draft
from trackline.formats.world.reader import read_world
from trackline.scenario import Scenario, Site

WORLD_SUFFIXES = (".yaml", ".yml", ".test")


def load_draft(path_or_bundled_name: str | Path) -> Draft:
    return read_draft(bundled.find("world", path_or_bundled_name), Config())


def load_scenario(path_or_bundled_name: str | Path, overrides: Mapping[str, object] = {}) -> Scenario:
    return load_draft(path_or_bundled_name).scenario(overrides)


def load_site(path_or_bundled_name: str | Path, overrides: Mapping[str, object] = {}) -> Site:
    """Only what a boat may know. The file need not have a start or tasks."""
    return load_draft(path_or_bundled_name).site(overrides)


def read_draft(path: Path, config: Config) -> Draft:
    """`config` is what a suite has set for a .test."""
    suffix = path.suffix.lower()
    if suffix not in WORLD_SUFFIXES:
        hint = (
            "; `trackline campaign` takes suites and folders" if suffix == ".suite" or path.is_dir() else ""
        )
        raise InputError(f"{path} is not a world: its name must end in {', '.join(WORLD_SUFFIXES)}{hint}")
    return read_test(path, config) if suffix == ".test" else read_world(path)
