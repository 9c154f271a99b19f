"""Study files, their tables and their plots."""

import io
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import rpsfix
from rpsfix.cli import main
from rpsfix.inputs.files import read_yaml
from rpsfix.simulation.cost import events_per_run
from rpsfix.studies.definition import load_study, study_from
from rpsfix.studies.plot import save_plot
from tests.project import ROOT, Project, jobs_in

EXAMPLES = sorted((ROOT / "config/studies").glob("*.yaml"))
VALID = {"fixed": {"s": 0.5, "r": [1, 5, 5]}, "sweep": {"K": [5, 9]}, "runs": 40}


def test_the_examples_run_through_the_workflow(tmp_path):
    project = Project(tmp_path / "clone")
    names = [f"config/studies/{path.name}" for path in EXAMPLES]
    for name in names:
        project.edit(name, f"runs: {read_yaml(ROOT / name)['runs']}", "runs: 40")
    arguments = "studies", "--config", f"studies=[{','.join(names)}]"
    project.snakemake(*arguments)
    assert len(names) == 3 and not project.planned(*arguments)
    for name in names:
        study = load_study(project.folder / name)
        given = read_yaml(project.folder / name)
        expected = rpsfix.sweep(given["sweep"], quantities=given["quantities"], runs=40, **given["fixed"])
        found = pd.read_csv(project.results / f"studies/{study.name}.csv")
        pd.testing.assert_frame_equal(
            found, pd.read_csv(io.StringIO(expected.to_csv(index=False))), check_dtype=False
        )
        assert (project.results / f"studies/{study.name}.png").stat().st_size > 10_000


def test_names_and_titles_stay_text(tmp_path):
    project = Project(tmp_path / "clone")
    name = "it's {a} $(touch x); `y`.yaml"
    text = (
        'name: "../=1+1 <b>{x}"\ntitle: "$\\\\frac{ <script> 5% $"\nfixed: {s: 1, '
        "r: [1, 1, 1]}\nsweep: {K: [5]}\nruns: 9\n"
    )
    (project.folder / name).write_bytes(text.encode("utf-16"))
    output = project.run("rpsfix", "study", name, "--output", "my $results")
    assert {path.name for path in (project.folder / "my $results/studies").iterdir()} == {
        f"1-1-b-x.{kind}" for kind in ("csv", "png", "pdf")
    }
    assert "discouraged" not in output
    assert jobs_in(output)["ensemble"] == 1 and not list(tmp_path.rglob("x"))


@pytest.mark.parametrize("plot", ["curves", "map"])
@pytest.mark.parametrize(
    "axes",
    [{"K": [5, 9], "r": ["1,5,5", "3,1,1"]}, {"model": ["moran", "birth-death"], "K": [5, 9]}],
    ids=str,
)
def test_every_quantity_can_be_plotted(tmp_path, plot, axes):
    fixed = {key: value for key, value in VALID["fixed"].items() if key not in axes}
    study = study_from(
        {
            "fixed": fixed,
            "sweep": axes,
            "plot": plot,
            "quantities": ["survival", "mu", "TF", "switches", "winner"],
        }
    )
    rpsfix.sweep(axes, quantities=study.quantities, runs=3, **fixed).to_csv(tmp_path / "table.csv")
    save_plot(tmp_path / "table.csv", tmp_path / "plot.png", tmp_path / "plot.pdf", **study.layout())
    assert (tmp_path / "plot.png").stat().st_size > 10_000


def test_a_second_command_leaves_the_settings_that_cluster_jobs_of_the_first_will_read(tmp_path, monkeypatch):
    settings = []

    def snakemake(command, **options):
        settings.append(Path(command[command.index("--configfile") + 1]))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", snakemake)
    for example in EXAMPLES:
        assert CliRunner().invoke(main, ["study", str(example), "--output", str(tmp_path)]).exit_code == 0
    assert [read_yaml(path)["studies"] for path in settings] == [[str(one.resolve())] for one in EXAMPLES]


def test_the_cost_is_shown_without_any_work(tmp_path):
    result = CliRunner().invoke(
        main, ["study", str(EXAMPLES[0]), "--estimate", "--output", str(tmp_path / "out")]
    )
    assert "18 points of 10,000 runs" in result.stdout and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"s": 1},
        {"gamma": 0.8, "nu": 0.01},
        {"gamma": 0.8, "nu": 100},
        {"model": "moran"},
        {"s": 1, "epsilon": -0.5},
        {"model": "chemical", "s": None},
    ],
    ids=str,
)
def test_the_cost_estimate_is_within_a_factor_of_three(options):
    result = rpsfix.simulate(runs=300, **{"s": 0.05, "r": (1, 5, 5), "K": 200} | options)
    assert 1 / 3 < events_per_run(result.parameters) * result.runs / result.events < 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sweeps": 1}, "sweeps: unknown key; did you mean 'sweep'"),
        ({"sweep": {"gama": [1]}}, "sweep.gama: unknown parameter; did you mean 'gamma'"),
        ({"sweep": {"K": [5, "5.0"]}}, "sweep.K: lists 5.0 twice"),
        ({"sweep": {"K": [5, -1]}}, "sweep.K: must be between"),
        ({"sweep": {"K": {"from": 1, "to": 9, "points": 1e9}}}, "sweep.K.points: "),
        (
            {"sweep": {key: {"from": 1, "to": 2, "points": 1000} for key in ("K", "nu")}},
            "sweep: has 1,000,000 points",
        ),
        ({"sweep": {"K": [5], "s": [1]}}, "sweep.s: is both fixed and swept"),
        ({"sweep": {}}, "sweep: needs one or two"),
        ({"fixed": {"s": "nan", "r": [1, 1, 1]}}, "fixed.s: "),
        ({"model": "chemical"}, "fixed.s: does not apply"),
        ({"quantities": ["fixaton"]}, "quantities: .*did you mean 'fixation'"),
        ({"plot": "map"}, "plot: a map needs two"),
    ],
)
def test_bad_studies(change, message):
    with pytest.raises(rpsfix.InputError, match=message):
        study_from(VALID | change)
