"""Sailing one scenario in lockstep, for commands and benchmarks."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from trackline.evaluation import run_folder
from trackline.evaluation.run_log import RunLog
from trackline.evaluation.summary import Assessment, Summary
from trackline.scenario import Scenario
from trackline.simulation.lockstep import sail
from trackline.topics import Topic

MODE = "lockstep"
Listener = Callable[[Topic, object], None]


def sail_logged(log: RunLog, seed: int, *listeners: Listener, bag: Path | None = None) -> None:
    """Sail the log's scenario. If this raises, the log and the bag hold all that happened until then."""
    with ExitStack() as stack:
        everyone = [log.record, *listeners]
        if bag is not None:
            from trackline.links.bag import BagWriter

            everyone.insert(0, stack.enter_context(BagWriter(bag)).record)

        def publish(topic: Topic, message: object) -> None:
            for listener in everyone:
                listener(topic, message)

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
