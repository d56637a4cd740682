"""Sailing one scenario in lockstep, for commands and benchmarks."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from trackline.evaluation import folders, run_folder
from trackline.evaluation.run_log import RunLog
from trackline.evaluation.summary import Assessment, Summary
from trackline.links.bag_setup import LOCKSTEP, Setup, setup_text
from trackline.scenario import Scenario
from trackline.simulation.lockstep import sail
from trackline.topics import Topic

MODE = LOCKSTEP
Listener = Callable[[Topic, object], None]


@contextmanager
def recording(log: RunLog, seed: int, *listeners: Listener, bag: Path | None = None) -> Iterator[Listener]:
    """Gives what one boat publishes to. Whatever ends the block, the log and the bag hold all until then."""
    everyone = [log.record, *listeners]

    def publish(topic: Topic, message: object) -> None:
        for listener in everyone:
            listener(topic, message)

    if bag is None:
        yield publish
        return
    from trackline.links.bag import BagWriter

    with folders.writing_to(bag), BagWriter(bag) as writer:
        writer.describe(setup_text(Setup(log.scenario, MODE, seed)))
        everyone.insert(0, writer.record)
        yield publish


def sail_logged(log: RunLog, seed: int, *listeners: Listener, bag: Path | None = None) -> None:
    with recording(log, seed, *listeners, bag=bag) as publish:
        sail(log.scenario, seed, publish)


def run_scenario(scenario: Scenario, seed: int, out: Path | None = None, *, bag: bool = False) -> Summary:
    """The summary of one run. With `out`, a run folder is written too."""
    log = RunLog(scenario)
    if out is None:
        sail_logged(log, seed)
        return Assessment(log).summary(MODE, seed)
    run_folder.prepare(out)
    sail_logged(log, seed, bag=out / run_folder.BAG if bag else None)
    return run_folder.write(out, log, mode=MODE, seed=seed)
