"""The `trackline` command. Each subcommand imports its heavy libraries only when it runs."""

import sys
from typing import Annotated

import typer

from trackline.cli.campaign import campaign
from trackline.cli.check import check
from trackline.cli.currents import currents
from trackline.cli.emulate import emulate
from trackline.cli.evaluate import evaluate
from trackline.cli.export import export
from trackline.cli.fleet import fleet
from trackline.cli.identify import identify
from trackline.cli.mission import mission
from trackline.cli.replay import replay
from trackline.cli.route import route
from trackline.cli.settings_page import settings
from trackline.cli.sim import sim
from trackline.cli.terminal import say
from trackline.cli.train import train
from trackline.cli.up import up
from trackline.errors import InputError

BAD_INPUT = 2

app = typer.Typer(
    help="Autonomy for survey boats. Exit status: 0 complete, 1 failed, 2 bad input, 3 partly unreachable.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    check,
    export,
    sim,
    up,
    campaign,
    evaluate,
    replay,
    route,
    fleet,
    currents,
    identify,
    settings,
):
    app.command()(command)
app.add_typer(mission, name="mission")
app.add_typer(train, name="train")
app.add_typer(emulate, name="emulate")


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"trackline {version('trackline')}")
        raise typer.Exit


_Version = Annotated[
    bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the release and exit.")
]


@app.callback()
def _before_any_command(version: _Version = False) -> None:
    """Typer takes the options that belong to no command from here."""


def main() -> None:
    try:
        app(prog_name="trackline")
    except InputError as error:
        say(f"trackline: {error}", error=True)
        sys.exit(BAD_INPUT)


if __name__ == "__main__":
    main()
