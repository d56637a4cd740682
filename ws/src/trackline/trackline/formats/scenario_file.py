"""Loading a world or a mission file. Settings rank: defaults, vessel file, world, overrides."""

from collections.abc import Mapping
from pathlib import Path

from trackline.errors import InputError
from trackline.formats import bundled
from trackline.formats.brown.config import Config
from trackline.formats.brown.scenario import read_test
from trackline.formats.drafting.draft import Draft
from trackline.formats.drafting.extras import Extras
from trackline.formats.missions.reader import MISSION_SUFFIXES
from trackline.formats.syntax.text import Place
from trackline.formats.syntax.yaml_document import Document
from trackline.formats.world.mission import MissionAlone
from trackline.formats.world.reader import read_world
from trackline.formats.world.schema import VERSION
from trackline.scenario import Scenario, Site

WORLD_SUFFIXES = (".yaml", ".yml", ".test")


def load_draft(path_or_bundled_name: str | Path, overrides: Mapping[str, object] = {}) -> Draft:
    """Of the overrides, only the extras count yet."""
    return read_draft(bundled.find("world", path_or_bundled_name), Config(), Extras.among(overrides))


def load_scenario(path_or_bundled_name: str | Path, overrides: Mapping[str, object] = {}) -> Scenario:
    return load_draft(path_or_bundled_name, overrides).scenario(overrides)


def load_site(path_or_bundled_name: str | Path, overrides: Mapping[str, object] = {}) -> Site:
    """Only what a boat may know. The file need not have a start or tasks."""
    return load_draft(path_or_bundled_name, overrides).site(overrides)


def read_draft(path: Path, config: Config, extras: Extras) -> Draft:
    """`config` is what a suite has set for a .test."""
    suffix = path.suffix.lower()
    if suffix == ".test":
        if extras != Extras():
            raise Place(path).error("a .test scenario takes none of --vessel, --chart, --crs and --spacing")
        return read_test(path, config)
    if suffix in WORLD_SUFFIXES:
        return read_world(Document(path, VERSION), extras)
    if suffix in MISSION_SUFFIXES:
        return read_world(MissionAlone(path), extras)
    hint = "; `trackline campaign` takes suites and folders" if suffix == ".suite" or path.is_dir() else ""
    raise InputError(
        f"{path} is not a world or a mission file: its name must end in "
        f"{', '.join(WORLD_SUFFIXES + MISSION_SUFFIXES)}{hint}"
    )
