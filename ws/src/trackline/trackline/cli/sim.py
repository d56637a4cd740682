"""`trackline sim`: one world, in lockstep."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

import typer

from trackline.cli import options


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

    from trackline.cli.display import MissionDisplay, show_ending
    from trackline.evaluation.run import run_folder
    from trackline.jobs.sailing import Outing

    outing = Outing(scenario, seed, out)
    with _Interruption() as interruption:
        try:
            with interruption.ends_quietly(), MissionDisplay(scenario.name) as display:
                outing.sail(lambda boat, topic, told: display.record(topic, told, boat), interruption.check)
        finally:
            interruption.defer()
            summary = outing.write()
    show_ending(summary, out)
    raise typer.Exit(run_folder.exit_status(summary))


class _Interruption:
    """Ctrl-C or SIGTERM stops a run between messages, so that no file is left half written."""

    def __init__(self) -> None:
        self._asked = self._deferred = self._raised = False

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
            if not self._raised:
                raise

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def defer(self) -> None:
        self._deferred = True

    def check(self, *_: object) -> None:
        self.defer()
        if self._asked:
            self._interrupt()

    def _ask(self, number: int, frame: FrameType | None) -> None:
        self._asked = True
        if not self._deferred:  # still compiling, and the first message may be a long way off
            self._interrupt()

    def _interrupt(self) -> None:
        self._raised = True
        raise KeyboardInterrupt
