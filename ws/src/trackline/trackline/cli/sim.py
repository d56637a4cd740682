"""`trackline sim`: one world, in lockstep."""

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from types import FrameType
from typing import TYPE_CHECKING

import typer

from trackline.cli import options
from trackline.seeds import seed_of

if TYPE_CHECKING:
    from trackline.evaluation.summary import Summary
    from trackline.scenario import Scenario


def sim(
    world: options.World,
    out: options.Out,
    seed: options.Seed = 0,
    set_: options.Set = None,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Sail a world in one process, faster than real time, and write a run folder."""
    from trackline.formats.scenario_file import load_scenario

    scenario = load_scenario(
        world, options.parse_overrides(set_) | options.extras(vessel, chart, crs, spacing)
    )
    options.announce(scenario.site.remarks)

    from trackline.cli.display import show_ending
    from trackline.evaluation import run_folder

    run_folder.prepare(out, tuple(boat.name for boat in scenario.team))
    summary = _sail(scenario, seed, out)
    show_ending(summary, out)
    raise typer.Exit(run_folder.exit_status(summary))


def _sail(scenario: "Scenario", seed: int, out: Path) -> "Summary":
    """However it ends, the folders hold what happened until then."""
    from trackline.cli.display import MissionDisplay
    from trackline.cli.runner import MODE, recording
    from trackline.evaluation import run_folder, team_folder
    from trackline.evaluation.run_log import RunLog
    from trackline.simulation.together import sail_together
    from trackline.team import scenarios_of

    boats = scenarios_of(scenario)
    runs = [(boat, RunLog(own), seed_of(seed, index)) for index, (boat, own) in enumerate(boats.items())]
    with _Interruption() as interruption:
        try:
            with interruption.ends_quietly(), MissionDisplay(scenario.name) as display, ExitStack() as bags:
                publishers = {}
                for boat, log, own_seed in runs:
                    run_folder.claim(out / boat)
                    listeners = partial(display.record, boat=boat), interruption.check
                    bag = recording(log, own_seed, *listeners, bag=out / boat / run_folder.BAG)
                    publishers[boat] = bags.enter_context(bag)
                sail_together(boats, seed, publishers)
        finally:
            interruption.defer()
            summaries = [run_folder.write(out / boat, log, mode=MODE, seed=own) for boat, log, own in runs]
    return team_folder.write(out, scenario) or summaries[0]


class _Interruption:
    """Ctrl-C or SIGTERM stops a run between messages, so that no file is left half written."""

    def __init__(self) -> None:
        self._asked = self._deferred = False

    def __enter__(self) -> "_Interruption":
        self._before = {
            number: signal.signal(number, self._ask) for number in (signal.SIGINT, signal.SIGTERM)
        }
        return self

    @contextmanager
    def ends_quietly(self) -> Iterator[None]:
        """Raised inside the compiler, an interruption can come out as an error of any kind."""
        try:
            yield
        except (KeyboardInterrupt, Exception):
            if not self._asked:
                raise

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def defer(self) -> None:
        self._deferred = True

    def check(self, topic: object, message: object) -> None:
        self.defer()
        if self._asked:
            raise KeyboardInterrupt

    def _ask(self, number: int, frame: FrameType | None) -> None:
        self._asked = True
        if not self._deferred:  # still compiling, and the first message may be a long way off
            raise KeyboardInterrupt
