"""`trackline evaluate`: a run's results, from its bag."""

from pathlib import Path
from typing import Annotated

import typer

from trackline.cli import options
from trackline.errors import InputError

_Bags = Annotated[
    list[Path],
    typer.Argument(
        metavar="BAG...", help="Run folders, rosbag2 folders, or .mcap or .db3 files. Several make one run."
    ),
]
_Mission = Annotated[
    str | None,
    typer.Option(
        "--mission",
        metavar="FILE",
        help="A mission file or world to judge by; another stack's bag needs one.",
    ),
]
_Topic = Annotated[
    str | None,
    typer.Option("--topic", metavar="NAME", help="The Odometry, PoseStamped or NavSatFix topic to judge."),
]
_Origin = Annotated[
    str | None,
    typer.Option("--origin", metavar="LAT,LON", help="Where x and y are zero, for positions in metres."),
]


def evaluate(
    bags: _Bags,
    out: options.Out,
    mission: _Mission = None,
    topic: _Topic = None,
    namespace: options.BagNamespace = None,
    origin: _Origin = None,
    set_: options.Set = None,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Judge a recorded run, ours or another stack's, and write its summary, track, gaps and report."""
    from trackline.cli.display import show_ending
    from trackline.evaluation.run import run_folder
    from trackline.formats.scenario_file import load_draft
    from trackline.geometry.frame import LocalFrame
    from trackline.playback.judging import Choices, judge

    settings, extras = options.parse_overrides(set_), options.extras(vessel, chart, crs, spacing)
    if extras and mission is None:
        raise InputError(f"--{next(iter(extras))} says how to read a mission, so it needs --mission")
    draft = None if mission is None else load_draft(mission, extras)
    options.announce(() if draft is None else draft.remarks)
    frame = None if origin is None else LocalFrame(*options.parse_position("--origin", origin))
    summary = judge(bags, Choices(draft, settings, namespace, topic, frame), out)
    show_ending(summary, out)
    raise typer.Exit(run_folder.exit_status(summary))
