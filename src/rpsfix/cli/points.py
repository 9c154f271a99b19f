"""The commands for one point of parameter space."""

import json
from typing import Any

import click

from rpsfix.api.points import simulate as simulate_ensemble
from rpsfix.api.points import solve
from rpsfix.cli.options import JSON, SEED, THREADS, model_options
from rpsfix.results.printing import exact_text, simulation_text


@click.command()
@model_options
@click.option("--runs", default="10000", metavar="N", show_default=True, help="Number of runs.")
@SEED
@THREADS
@JSON
def simulate(as_json: bool, **options: Any) -> None:
    """Simulate an ensemble to fixation, event by event."""
    result = simulate_ensemble(**options)
    click.echo(json.dumps(result.as_dict()) if as_json else simulation_text(result))


@click.command()
@model_options
@JSON
def exact(as_json: bool, **options: Any) -> None:
    """Solve the master equation, without sampling noise."""
    result = solve(**options)
    click.echo(json.dumps(result.as_dict()) if as_json else exact_text(result))
