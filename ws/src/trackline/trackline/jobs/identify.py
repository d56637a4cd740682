"""From a recorded drive to a vessel file."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from trackline import sensors, topics
from trackline.formats.syntax.text import Place
from trackline.formats.vessel_file import load_vessel, vessel_text
from trackline.identify import verdict
from trackline.identify.recording import recording_of
from trackline.links.bags.reader import read_bag
from trackline.wiring import Topic

_ONE_OF_EACH_KIND = ("cworker4", "lutra")
_TOPICS = (sensors.FIX, sensors.HEADING, topics.HELM_COMMAND, topics.HELM_STATUS)
_MAX_MESSAGES = 1_000_000


def fit_vessel(
    bag: Path, vessel: str | None, namespace: str | None, warn: Callable[[str], None]
) -> tuple[str, list[str]]:
    """The file's text, and an account of how well it fits. `vessel` is the starting guess."""
    guesses = dict(map(load_vessel, _ONE_OF_EACH_KIND if vessel is None else [vessel]))
    heard = _heard(bag, namespace, warn)
    with Place(bag).blamed():
        recording = recording_of(*(heard[topic] for topic in _TOPICS))
        fit, guess = verdict.identify(recording, list(guesses))
    account = verdict.account(fit, guess, recording)
    return vessel_text(fit.vessel, guesses[guess], account), account


def _heard(bag: Path, namespace: str | None, warn: Callable[[str], None]) -> dict[Topic[Any], list[Any]]:
    heard: dict[Topic[Any], list[Any]] = defaultdict(list)
    for count, (topic, _, message) in enumerate(read_bag(bag, _TOPICS, warn, namespace)):
        if count == _MAX_MESSAGES:
            raise Place(bag).error(
                f"it has more than the limit of {_MAX_MESSAGES:,} sensor and helm messages"
            )
        heard[topic].append(message)
    return heard
