"""`trackline replay`: today's autonomy on a bag's inputs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli import options
from trackline.cli.terminal import ProgressLine, say, say_some
from trackline.errors import InputError

if TYPE_CHECKING:
    from trackline.playback.comparison import Result

_Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Also write the comparison to this folder.")
]
_Tolerance = Annotated[
    float, typer.Option("--tolerance", metavar="X", help="Overlook changes of throttle or rudder up to this.")
]
_MAX_TOLERANCE = 2.0  # from one end of the range to the other


def replay(
    bag: options.Bag,
    set_: options.Set = None,
    out: _Out = None,
    tolerance: _Tolerance = 0.0,
    namespace: options.BagNamespace = None,
) -> None:
    """Feed a bag's inputs to today's autonomy. Exit status 1 if its commands differ. It drives nothing."""
    from trackline.links.bags.reader import open_bag
    from trackline.playback import replay_folder
    from trackline.playback.replay import replay as replayed

    if not 0 <= tolerance <= _MAX_TOLERANCE:
        raise InputError(f"--tolerance must be from 0 to {_MAX_TOLERANCE:g} (got {tolerance:g})")
    settings = options.parse_overrides(set_)
    with open_bag(bag, namespace) as opened, ProgressLine("replay") as line:
        if out is not None:
            replay_folder.prepare(out)
        comparison = replayed(opened, namespace, settings, lambda share: line.update(share, ""))
    result = comparison.result(tolerance)
    if out is not None:  # first, since whatever reads the output may stop early
        replay_folder.write(out, comparison, result)
    _show(result)
    if out is not None:
        say(f"Report: {(out / replay_folder.PAGE).absolute()}")
    raise typer.Exit(int(result["differing"] > 0))


def _show(result: "Result") -> None:
    from trackline.links.bags.setup import LOCKSTEP
    from trackline.playback.replay_folder import headline, moment, stretch_cells

    say(headline(result), "bold yellow" if result["differing"] else "bold green")
    for warning in result["warnings"]:
        say(f"WARNING: {warning}", "bold red")
    if result["differing"]:
        say(f"RMS change: throttle {result['throttle']['rms']:.3g}, rudder {result['rudder']['rms']:.3g}")
        if result["mode"] != LOCKSTEP and not result["tolerance"]:
            say("Nodes keep no exact time, so their commands never replay exactly; try --tolerance 0.25.")
    stretch = "{} at {}: throttle by up to {}, rudder by up to {}"
    say_some([stretch.format(*stretch_cells(one)) for one in result["stretches"]])
    say_some(
        [f"{moment(one['t_s'])} only in the {one['only_in']}: {one['text']}" for one in result["events"]]
    )
    say_some(
        [f"{moment(one['t_s'])} the replay refused a command: {one['text']}" for one in result["refusals"]]
    )
