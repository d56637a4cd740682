"""`trackline train`: one subcommand for each policy that is learnt."""

import typer

from trackline.cli.train.stopping import stopping
from trackline.cli.train.waypoint import waypoint

train = typer.Typer(help="Train a policy for a vessel.", no_args_is_help=True)
train.command()(waypoint)
train.command()(stopping)
