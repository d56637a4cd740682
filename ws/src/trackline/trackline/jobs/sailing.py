"""Sailing a scenario in lockstep, and keeping what happens."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from trackline import topics
from trackline.evaluation import folders
from trackline.evaluation.log.run_log import RunLog
from trackline.evaluation.run import run_folder, team_folder
from trackline.evaluation.run.summary import Assessment, Summary
from trackline.links.bags.setup import LOCKSTEP, Setup, setup_text
from trackline.scenario import Scenario
from trackline.seeds import seed_of
from trackline.simulation.in_process import Publish
from trackline.simulation.lockstep import sail, sail_together
from trackline.team import scenarios_of
from trackline.wiring import Topic

Watcher = Callable[[str, Topic[Any], object], None]  # is given the boat's name too
_RECORDED = frozenset(topics.RECORDED)


class Outing:
    """One run of a boat or a team, and its run folder."""

    def __init__(self, scenario: Scenario, seed: int, out: Path) -> None:
        self._scenario, self._seed, self._out = scenario, seed, out
        self._boats = scenarios_of(scenario)
        self._logs = {boat: RunLog(own) for boat, own in self._boats.items()}
        self._seeds = {boat: seed_of(seed, index) for index, boat in enumerate(self._boats)}
        run_folder.prepare(out, scenario.boats)

    def sail(self, *watchers: Watcher, bag: bool = True) -> None:
        with ExitStack() as bags:
            publishers = {}
            for boat, log in self._logs.items():
                run_folder.claim(self._out / boat)
                listeners = [partial(watcher, boat) for watcher in watchers]
                folder = self._out / boat / run_folder.BAG if bag else None
                publishers[boat] = bags.enter_context(
                    recording(log, self._seeds[boat], *listeners, bag=folder)
                )
            sail_together(self._boats, self._seed, publishers)

    def write(self) -> Summary:
        """The rest of the run folder, however far the mission got."""
        summaries = [
            run_folder.write(self._out / boat, log, mode=LOCKSTEP, seed=self._seeds[boat])
            for boat, log in self._logs.items()
        ]
        return team_folder.write(self._out, self._scenario) or summaries[0]


@contextmanager
def recording(log: RunLog, seed: int, *listeners: Publish, bag: Path | None = None) -> Iterator[Publish]:
    """Gives what one boat publishes to. Whatever ends the block, the log and the bag hold all until then."""
    everyone = [log.record, *listeners]

    def publish(topic: Topic[Any], message: object) -> None:
        for listener in everyone:
            listener(topic, message)

    if bag is None:
        yield publish
        return
    from trackline.links.bags.writer import BagWriter

    with folders.writing_to(bag), BagWriter(bag) as writer:
        writer.describe(setup_text(Setup(log.scenario, LOCKSTEP, seed)))
        everyone.insert(
            0, lambda topic, message: writer.record(topic, message) if topic in _RECORDED else None
        )
        yield publish


def assess(scenario: Scenario, seed: int) -> Assessment:
    """One boat's run, with nothing written."""
    log = RunLog(scenario)
    sail(scenario, seed, log.record)
    return Assessment(log)


def run_scenario(scenario: Scenario, seed: int, out: Path | None = None, *, bag: bool = False) -> Summary:
    """The summary of one run. With `out`, a run folder is written too."""
    if out is None:
        return assess(scenario, seed).summary(LOCKSTEP, seed)
    outing = Outing(scenario, seed, out)
    outing.sail(bag=bag)
    return outing.write()
