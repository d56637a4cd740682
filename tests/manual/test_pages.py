"""What README.md and docs/ name must exist: links, paths, commands and settings."""

import re
import shlex
from functools import cache
from pathlib import Path

import pytest
from typer.main import get_command

from trackline.cli.main import app
from trackline.settings import Settings

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CORE = ROOT / "ws/src/trackline/trackline"
# Pages name files from the top, from a package, or from the folder that holds it.
BASES = (ROOT, CORE, CORE.parent, ROOT / "ws/src/trackline_ros", ROOT / "benchmarks")
FOLDERS = {path.name for base in BASES for path in base.iterdir() if path.is_dir()}
MADE_BY_RUNNING = {"runs", "build", ".venv"}
NOT_OURS = {"launch/data/mission.plan"}  # in the repository that a benchmark's plan comes from
COMMANDS = get_command(app)
SETTINGS = {name for name, *_ in Settings().declarations()}
SECTIONS = "|".join(sorted({name.partition(".")[0] for name in SETTINGS}))
# Files, and fields of summary.json, which are spelt like settings.
NOT_SETTINGS = re.compile(r"\w+\.(py|md|svg|html|csv|json|yaml|plan|launch|rviz|compute_ms)")

_FENCED = re.compile(r"^ *```\w*\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
_LINK = re.compile(r"""\]\(([^)\s]+)\)|(?:src|href)="([^"]+)\"""")
_COMMAND = re.compile(r"(?:^|&& |\| )(?:[A-Z_]+=\S+ )*(?:docker .* |\.venv/bin/)?trackline ([^|&>;]*)")


def prose(text):
    return _FENCED.sub("", text)


def code(text):
    """Each span in backticks, and each line of a fenced block."""
    lines = [line for block in _FENCED.findall(text) for line in block.replace("\\\n", " ").splitlines()]
    return [" ".join(piece.split()) for piece in (*re.findall(r"`([^`]+)`", prose(text)), *lines)]


@cache
def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(text, page):
    for link in map("".join, _LINK.findall(re.sub(r"`[^`]+`", "", prose(text)))):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if "://" not in link and (not target.exists() or (anchor and anchor not in anchors(target))):
            yield link


def missing_paths(text, _page):
    """A path starts with one of our folders. So does a topic, but it has no suffix and no last slash."""
    for word in (word for piece in code(text) for word in re.split(r"[\s=\"'(),\[\]]+", piece)):
        path = word.partition("::")[0]
        first, slash, rest = path.partition("/")
        if not slash or first not in FOLDERS - MADE_BY_RUNNING or path in NOT_OURS:
            continue
        is_topic = not (ROOT / first).is_dir() and rest and "." not in rest and not rest.endswith("/")
        pattern = re.sub(r"\b[A-Z]{2,}\b", "*", path)  # NAME stands for any
        if not is_topic and not any(any(base.glob(pattern)) for base in BASES):
            yield path


def unknown_words(words):
    command, words = COMMANDS, list(words)
    while hasattr(command, "commands") and words and not words[0].startswith("-"):
        if (name := words.pop(0)) not in command.commands:
            return [] if name.isupper() else [name]
        command = command.commands[name]
    flags = {"--help", *(flag for option in command.params for flag in option.opts)}
    given = (word.strip("[].").partition("=")[0] for word in words)
    return [word for word in given if re.match(r"--?[a-z]", word) and word not in flags]


def unknown_commands(text, _page):
    for line in (line for piece in code(text) for line in _COMMAND.findall(piece)):
        yield from (
            f"{word} in: trackline {line}" for word in unknown_words(shlex.split(line, comments=True))
        )


def unknown_settings(text, _page):
    for piece in code(text):
        for name in re.findall(rf"(?<![\w./])(?:{SECTIONS})\.\w+", piece):
            pattern = re.sub(r"[A-Z]+", r"\\w+", re.escape(name))
            if not NOT_SETTINGS.fullmatch(name) and not any(re.fullmatch(pattern, one) for one in SETTINGS):
                yield name


@pytest.mark.parametrize("faults", [broken_links, missing_paths, unknown_commands, unknown_settings])
def test_the_pages_name_only_what_exists(faults):
    found = [f"{page.name}: {one}" for page in PAGES for one in faults(page.read_text("utf-8"), page)]
    assert not found, "\n".join(found)


@pytest.mark.parametrize(
    ("faults", "right", "wrong"),
    [
        (broken_links, "[a](docs/runs.md)", "[a](docs/walks.md)"),
        (broken_links, "[a](docs/runs.md#summaryjson)", "[a](docs/runs.md#summary)"),
        (broken_links, '<img src="docs/pictures/day.svg">', '<img src="docs/pictures/night.svg">'),
        (missing_paths, "`python benchmarks/boats.py`", "`python benchmarks/ships.py`"),
        (missing_paths, "`links/rviz/` and `helm/command`", "`links/gviz/`"),
        (unknown_commands, "`trackline mission stop`", "`trackline mission halt`"),
        (
            unknown_commands,
            "```sh\ntrackline sim a \\\n --out b\n```",
            "```sh\ntrackline sim a \\\n --to b\n```",
        ),
        (unknown_commands, "`.venv/bin/trackline check a --json`", "`.venv/bin/trackline sim a --json`"),
        (unknown_settings, "`--set planner.speed_mps=1`", "`--set planner.speed=1`"),
        (unknown_settings, "`failsafe.NAME_action`", "`failsafe.NAME_deed`"),
    ],
)
def test_a_wrong_name_is_found(faults, right, wrong):
    assert [len(list(faults(text, PAGES[0]))) for text in (right, wrong)] == [0, 1]
