"""The `rpsfix` command."""

import json
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from rpsfix import api
from rpsfix.errors import InputError
from rpsfix.model.validation import OPTIONS
from rpsfix.results.printing import duration_text, exact_text, simulation_text
from rpsfix.support.startup import spare_the_collector

# Values stay text here, so that options, files and Python calls share one parser.
_MODEL_OPTIONS = {
    "model": ("NAME", "birth-death (default), moran or chemical."),
    "s": ("NUMBER", "Selection intensity."),
    "r": ("A,B,C", "Three positive weights, e.g. 1,5,5."),
    "K": ("NUMBER", "Carrying capacity, or the fixed population size."),
    "gamma": ("NUMBER", "K switches between K (1 - gamma) and K (1 + gamma)."),
    "K-minus": ("NUMBER", "The lower carrying capacity, instead of K and gamma."),
    "K-plus": ("NUMBER", "The upper carrying capacity."),
    "nu": ("NUMBER", "Rate of random switching."),
    "delta": ("NUMBER", "Bias: K+ holds for a share (1 + delta)/2 of the time."),
    "period": ("NUMBER", "Switch periodically, with this period."),
    "switching": ("KIND", "random (default), or periodic with the mean cycle that nu gives."),
    "epsilon": ("NUMBER", "Departure from a zero-sum game."),
    "initial": ("A,B,C", "Initial counts."),
}
_JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
_CORES = click.option("--cores", default="all", metavar="N", help="Cores to use.  [default: all]")
_PASS_THROUGH = {"ignore_unknown_options": True}


def _model_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, (metavar, text) in reversed(_MODEL_OPTIONS.items()):
        command = click.option(f"--{name}", name.replace("-", "_"), metavar=metavar, help=text)(command)
    return command


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            message = str(error)
            if error.key in (*OPTIONS, "runs", "seed", "threads", "cores"):
                message = "--" + re.sub(r"K_(minus|plus)", r"K-\1", message)
            click.echo(f"Error: {message}", err=True)
            sys.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted; unfinished runs give no result.", err=True)
            sys.exit(130)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="rpsfix")
def main() -> None:
    """Rock-paper-scissors games in fluctuating populations, after West & Mobilia (2020).

    Numbers may be written as 1e4, 10_000, 1/3 or 10^-0.25.
    """
    spare_the_collector()


@main.command()
@_model_options
@click.option("--runs", default="10000", metavar="N", show_default=True, help="Number of runs.")
@click.option("--seed", default="0", metavar="N", show_default=True, help="Any whole number below 2^128.")
@click.option("--threads", metavar="N", help="They never change the result.  [default: all cores]")
@_JSON
def simulate(as_json: bool, **options: Any) -> None:
    """Simulate an ensemble to fixation, event by event."""
    result = api.simulate(**options)
    click.echo(json.dumps(result.as_dict()) if as_json else simulation_text(result))


@main.command()
@_model_options
@_JSON
def exact(as_json: bool, **options: Any) -> None:
    """Solve the master equation, without sampling noise."""
    result = api.solve(**options)
    click.echo(json.dumps(result.as_dict()) if as_json else exact_text(result))


@main.command(context_settings=_PASS_THROUGH)
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--output",
    default="results",
    show_default=True,
    type=click.Path(path_type=Path),
    help="Folder to work in.",
)
@click.option("--estimate", is_flag=True, help="Show the cost, and stop.")
@_CORES
@click.argument("snakemake_options", nargs=-1, type=click.UNPROCESSED)
def study(file: Path, output: Path, estimate: bool, cores: str, snakemake_options: tuple[str, ...]) -> None:
    """Run a study file, and write its table and plot to OUTPUT/studies."""
    from rpsfix.pipeline.launch import run_workflow
    from rpsfix.studies.definition import load_study

    definition = load_study(file)
    events, seconds = definition.cost()
    click.echo(
        f"{len(definition.points):,} points of {definition.runs:,} runs: roughly {events:.1g} events, "
        f"or {duration_text(seconds)} on one core."
    )
    if not estimate:
        settings = {"studies": [str(file.resolve())], "folders": {"results": ".", "studies": "studies"}}
        if status := run_workflow("studies", output, [settings], cores, snakemake_options):
            sys.exit(status)
        click.echo(f"Table and plot: {output / 'studies' / definition.name}.csv, .png and .pdf")


@main.command(context_settings=_PASS_THROUGH)
@click.argument("folder", type=click.Path(path_type=Path))
@click.option("--size", type=click.Choice(["smoke", "default", "full"]), default="default", show_default=True)
@click.option(
    "--configfile", "overlays", multiple=True, type=click.Path(path_type=Path), help="Changes to the config."
)
@click.option("--target", default="all", show_default=True, help="One rule, such as fig7.")
@_CORES
@click.argument("snakemake_options", nargs=-1, type=click.UNPROCESSED)
def figures(
    folder: Path,
    size: str,
    overlays: tuple[Path, ...],
    target: str,
    cores: str,
    snakemake_options: tuple[str, ...],
) -> None:
    """Regenerate the paper's figures and verdicts in FOLDER/figures."""
    from rpsfix.inputs.files import read_yaml
    from rpsfix.pipeline.launch import run_workflow
    from rpsfix.support.folders import project_root

    sized = [] if size == "default" else [read_yaml(project_root() / "config" / f"{size}.yaml")]
    places = {"folders": {"figures": "figures", "results": "results", "studies": "results/studies"}}
    sys.exit(
        run_workflow(target, folder, [*sized, places, *map(read_yaml, overlays)], cores, snakemake_options)
    )


@main.command()
@click.argument("folder", default="figures", type=click.Path(path_type=Path))
@click.option("--gallery", type=click.Path(path_type=Path), help="Compare with this folder instead.")
def compare(folder: Path, gallery: Path | None) -> None:
    """Check the figures' numbers in FOLDER against the committed gallery.

    The exit status is 0 if they agree within their statistical errors, and 1 if not.
    """
    from rpsfix.paper.compare import compare_with_gallery

    reproduced, text = compare_with_gallery(folder, gallery)
    click.echo(text)
    sys.exit(0 if reproduced else 1)
