"""The commands for one point of parameter space."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO

import click

from rpsfix.api import points
from rpsfix.api.files import result_file
from rpsfix.api.paths import sample_paths
from rpsfix.api.simplex import fixation_by_start
from rpsfix.cli.options import JSON, PATH, SEED, THREADS, TOLERANCE, model_options
from rpsfix.results.printing import exact_text, simulation_text

_TAIL = click.option("--times", metavar="A,B,...", help="Also give P(T1 > t) and P(TF > t) at these times.")
_OUTPUT = click.option("--output", type=PATH, help="Write the CSV to this file.  [default: standard output]")


@click.command()
@model_options
@click.option("--runs", default="10000", metavar="N", show_default=True, help="Number of runs.")
@SEED
@_TAIL
@click.option("--records", type=PATH, help="Write a row per run, with sampled times, to this CSV file.")
@THREADS
@JSON
def simulate(as_json: bool, records: Path | None, **options: Any) -> None:
    """Simulate an ensemble to fixation, event by event."""
    with result_file("records", records) if records else nullcontext() as file:
        result = points.simulate(sampled_times=bool(records), **options)
        if file is not None:
            import pandas as pd

            pd.DataFrame(result.records).to_csv(file, index_label="run", lineterminator="\n")
    click.echo(json.dumps(result.as_dict()) if as_json else simulation_text(result))


@click.command()
@model_options
@TOLERANCE
@_TAIL
@JSON
def exact(as_json: bool, **options: Any) -> None:
    """Solve the master equation, without sampling noise."""
    result = points.solve(**options)
    click.echo(json.dumps(result.as_dict()) if as_json else exact_text(result))


@click.command()
@model_options
@click.option(
    "--times", required=True, metavar="A,B,...", help='A list, or a range: "{from: 0, to: 50, points: 101}".'
)
@click.option("--runs", default="100", metavar="N", show_default=True, help="Number of runs.")
@SEED
@THREADS
@_OUTPUT
def paths(output: Path | None, **options: Any) -> None:
    """Simulate runs up to a time, and write their counts as CSV."""
    with _csv_file(output) as file:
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
    with _csv_file(output) as file:
        table = fixation_by_start(plot=plot, **options)
        if output or not plot:
            table.to_csv(file, index=False, float_format="%.10g", lineterminator="\n")
    click.echo(f"{len(table):,} starts, estimated error {table.attrs['error']:.1e}", err=True)


@contextmanager
def _csv_file(output: Path | None) -> Iterator[BinaryIO]:
    with result_file("output", output) if output else nullcontext(sys.stdout.buffer) as file:
        yield file
