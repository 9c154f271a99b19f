"""The commands that run the workflow, or check what it wrote."""

import sys
from pathlib import Path

import click

from rpsfix.cli.options import PATH
from rpsfix.cli.passthrough import check_snakemake_options
from rpsfix.model.validation import OPTIONS
from rpsfix.results.printing import duration_text

_CORES = click.option("--cores", default="all", metavar="N", help="Cores to use.  [default: all]")
_THREADS = {"threads": "use --cores {}"}
_PASS_THROUGH = {"ignore_unknown_options": True}


@click.command(context_settings=_PASS_THROUGH)
@click.argument("file", type=PATH)
@click.option("--output", default="results", show_default=True, type=PATH, help="Folder to work in.")
@click.option("--estimate", is_flag=True, help="Show the cost, and stop.")
@_CORES
@click.argument("snakemake_options", nargs=-1, type=click.UNPROCESSED)
def study(file: Path, output: Path, estimate: bool, cores: str, snakemake_options: tuple[str, ...]) -> None:
    """Run a study file, and write its table and plot to OUTPUT/studies."""
    from rpsfix.pipeline.launch import run_workflow
    from rpsfix.studies.definition import StudyFile, load_study

    advice = {key: f"write `{key}: {{}}` in the study file" for key in StudyFile.model_fields}
    in_fixed = {key: f"write `{key}: {{}}` under `fixed` in the study file" for key in OPTIONS}
    check_snakemake_options(file, snakemake_options, in_fixed | advice | _THREADS)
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


@click.command(context_settings=_PASS_THROUGH)
@click.argument("folder", type=PATH)
@click.option("--size", type=click.Choice(["smoke", "default", "full"]), default="default", show_default=True)
@click.option("--configfile", "overlays", multiple=True, type=PATH, help="Changes to the config.")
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

    advice = {key: f"end the command with `-- --config {key}={{}}`" for key in ("runs", "seed")}
    check_snakemake_options(folder, snakemake_options, advice | _THREADS)
    sized = [] if size == "default" else [read_yaml(project_root() / "config" / f"{size}.yaml")]
    places = {"folders": {"figures": "figures", "results": "results", "studies": "results/studies"}}
    sys.exit(
        run_workflow(target, folder, [*sized, places, *map(read_yaml, overlays)], cores, snakemake_options)
    )


@click.command()
@click.argument("folder", default="figures", type=PATH)
@click.option("--gallery", type=PATH, help="Compare with this folder instead.")
def compare(folder: Path, gallery: Path | None) -> None:
    """Check the figures' numbers in FOLDER against the committed gallery.

    The exit status is 0 if they agree within their statistical errors, and 1 if not.
    """
    from rpsfix.paper.compare import compare_with_gallery

    reproduced, text = compare_with_gallery(folder, gallery)
    click.echo(text)
    sys.exit(0 if reproduced else 1)
