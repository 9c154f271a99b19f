"""The commands for one point of parameter space."""

import json
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from rpsfix.api import points
from rpsfix.api.files import STANDARD_OUTPUT, csv_file
from rpsfix.api.paths import sample_paths
from rpsfix.api.simplex import fixation_by_start
from rpsfix.cli.options import CSV, JSON, PATH, SEED, THREADS, TOLERANCE, model_options
from rpsfix.errors import InputError
from rpsfix.results.printing import result_text

_TAIL = click.option(
    "--times", metavar="A,B,...", help="Also give who is left, and who has won, at these times."
)
_OUTPUT = click.option(
    "--output", type=CSV, help="The CSV file, perhaps .csv.gz.  [default: -, standard output]"
)


@click.command()
@model_options
@click.option("--runs", default="10000", metavar="N", show_default=True, help="Number of runs.")
@SEED
@_TAIL
@click.option("--records", type=CSV, help="Write a row per run, with sampled times, to this CSV file.")
@THREADS
@JSON
def simulate(as_json: bool, records: Path | None, **options: Any) -> None:
    """Simulate an ensemble to fixation, event by event."""
    with csv_file("records", records) if records else nullcontext() as file:
        result = points.simulate(sampled_times=bool(records), **options)
        if file is not None:
            import pandas as pd

            pd.DataFrame(result.records).to_csv(file, index_label="run", lineterminator="\n")
    click.echo(json.dumps(result.as_dict()) if as_json else result_text(result))


@click.command()
@model_options
@TOLERANCE
@_TAIL
@JSON
def exact(as_json: bool, **options: Any) -> None:
    """Solve the master equation, without sampling noise."""
    result = points.solve(**options)
    click.echo(json.dumps(result.as_dict()) if as_json else result_text(result))


@click.command()
@model_options
@click.option("--times", metavar="A,B,...", help='A list, or a range: "{from: 0, to: 50, points: 101}".')
@click.option("--runs", default="100", metavar="N", show_default=True, help="Number of runs.")
@SEED
@THREADS
@_OUTPUT
def paths(output: Path | None, **options: Any) -> None:
    """Simulate runs up to a time, and write their counts as CSV."""
    with csv_file("output", output or STANDARD_OUTPUT) as file:
        sample_paths(**options).to_csv(file, index=False, lineterminator="\n")


@click.command()
@model_options
@TOLERANCE
@click.option("--plot", type=PATH, help="Draw them in this .png, .pdf or .svg file.")
@_OUTPUT
def starts(output: Path | None, plot: Path | None, **options: Any) -> None:
    """Solve for the winner from every start, and write CSV or draw it.

    With --plot, the CSV is written only if --output is given.
    """
    if output and plot and output.resolve() == plot.resolve():
        raise InputError("output", "names the same file as --plot")
    with csv_file("output", output or STANDARD_OUTPUT) as file:
        table = fixation_by_start(plot=plot, **options)
        if output or not plot:
            table.to_csv(file, index=False, float_format="%.10g", lineterminator="\n")
    click.echo(f"{len(table):,} starts, estimated error {table.attrs['error']:.1e}", err=True)
    if table.isna().any(axis=None):
        click.echo("An empty cell is a chance too small to tell from 0 within that error.", err=True)
