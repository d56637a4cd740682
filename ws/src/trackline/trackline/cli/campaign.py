"""`trackline campaign`: many worlds and seeds."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from trackline.cli import options
from trackline.cli.signals import until_interrupted
from trackline.cli.terminal import ProgressLine, say
from trackline.errors import InputError

if TYPE_CHECKING:
    from trackline.evaluation.campaign.table import ResultRow
    from trackline.jobs.campaign.runs import Campaign

_Paths = Annotated[
    list[str],
    typer.Argument(metavar="PATH...", help="Worlds, mission files, suites, and folders of them."),
]
_Seeds = Annotated[int, typer.Option(metavar="N", min=1, help="Sail each world with seeds 0 to N - 1.")]
_Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
]
_Bags = Annotated[bool, typer.Option("--bags", help="Keep a bag of each run.")]


def campaign(
    paths: _Paths,
    out: options.Out,
    seeds: _Seeds = 1,
    set_: options.Set = None,
    jobs: options.Jobs = None,
    scheduler: _Scheduler = None,
    bags: _Bags = False,
    vessel: options.Vessel = None,
    chart: options.Chart = None,
    crs: options.Crs = None,
    spacing: options.Spacing = None,
) -> None:
    """Sail many worlds and seeds in parallel, and write a table and a report. Run it again to resume."""
    if jobs is not None and scheduler is not None:
        raise InputError("--jobs has no effect with --scheduler, where the cluster's workers set the pace")
    from trackline.evaluation.campaign.table import campaign_status
    from trackline.jobs.campaign.cases import find_cases
    from trackline.jobs.campaign.runs import Campaign

    overrides = options.parse_overrides(set_) | options.extras(vessel, chart, crs, spacing)
    work = Campaign(find_cases(paths), seeds, out, overrides, bags)
    with until_interrupted():
        _sail(work, jobs, scheduler)
    work.write_results()
    _show_ending(work, out)
    raise typer.Exit(campaign_status(work.rows))


def _sail(work: "Campaign", jobs: int | None, scheduler: str | None) -> None:
    from trackline.messages import Outcome

    done, total = 0, len(work.rows)
    with ProgressLine("campaign") as progress:

        def settled(row: "ResultRow") -> None:
            nonlocal done
            done += 1
            if row.outcome != Outcome.COMPLETE:
                progress.say(f"{row.label}, seed {row.seed}: {row.outcome}: {row.detail}", "yellow")
            progress.update(done / total, f"{done} of {total} runs")

        progress.update(0.0, f"0 of {total} runs")
        work.sail(jobs, scheduler, settled, progress.say)


def _show_ending(work: "Campaign", out: Path) -> None:
    from trackline.evaluation.campaign.report import dangers, tally
    from trackline.evaluation.campaign.table import NOT_RUN
    from trackline.evaluation.run.run_folder import REPORT
    from trackline.jobs.campaign.runs import TABLE

    say(f"Runs: {tally(work.rows)}" + (f" ({work.reused} kept from before)" if work.reused else ""), "bold")
    for danger in dangers(work.rows):
        say(f"WARNING: {danger}", "bold red")
    if any(row.outcome == NOT_RUN for row in work.rows):
        say("Interrupted; give the same command again to resume.")
    say(f"Table: {(out / TABLE).absolute()}")
    say(f"Report: {(out / REPORT).absolute()}")
