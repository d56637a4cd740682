"""`trackline train`: one subcommand for each policy that is learnt."""

import typer

train = typer.Typer(help="Train a policy for a vessel.", no_args_is_help=True)
