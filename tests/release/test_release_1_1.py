"""What release 601d316 computed and stored: stored_1_1/ and pinned_1_1.json are never made again."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rpsfix
from rpsfix.results.tables.solutions import read_solutions
from tests.project import Project
from tests.release.cases_1_1 import paths_of, records_of, solution_of

HERE = Path(__file__).parent
PINNED = json.loads((HERE / "pinned_1_1.json").read_text())
STORED = HERE / "stored_1_1"
STUDIES = ("contest", "cycle")


def pinned_table(study):
    return pd.read_csv(STORED / f"results/studies/{study}.csv")


def assert_in_the_table(result, method):
    parameters = result.parameters
    if parameters.model == "moran":
        rows = pinned_table("cycle").query("K == @parameters.K")
    else:
        rows = pinned_table("contest")
        rows = rows[rows.switching == ("periodic" if parameters.period else "random")]
    for quantity in ("fixation", "TF", "TF_given_winner"):
        pinned = rows[(rows.quantity == quantity) & (rows.method == method)].value
        np.testing.assert_allclose(np.array(getattr(result, quantity), float, ndmin=1), pinned, rtol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("name", PINNED["records"])
def test_a_seed_gives_the_same_records_and_paths(name):
    assert records_of(name) == PINNED["records"][name]
    assert paths_of(name) == PINNED["paths"][name]


@pytest.mark.slow
@pytest.mark.parametrize("name", PINNED["solutions"])
def test_solve_gives_the_same_values(name):
    """Each of the two may be off by its tolerance of 1e-8; the other values have a wider bound."""
    found, pinned = solution_of(name), PINNED["solutions"][name]
    for kind in ("probabilities", "starts"):
        np.testing.assert_allclose(found[kind], pinned[kind], rtol=0, atol=2e-8)
    np.testing.assert_allclose(found["times"], pinned["times"], rtol=2e-8)
    np.testing.assert_allclose(np.array(found["conditional"], float), pinned["conditional"], rtol=1e-6)
    np.testing.assert_allclose(found["tail"], pinned["tail"], rtol=0, atol=1e-6)


@pytest.mark.slow
def test_studies_give_the_same_tables_in_the_folder_that_the_release_left(tmp_path):
    project = Project(tmp_path / "clone")
    shutil.copytree(STORED, project.folder, dirs_exist_ok=True)
    studies = "--config", "studies=[contest.yaml, cycle.yaml]"
    project.run("snakemake", "--snakefile", "workflow/studies_only.smk", "studies", "--cores", 1, *studies)
    folder = project.folder / "results/studies"
    assert {path.name.partition(".")[0] for path in folder.iterdir()} == set(STUDIES)
    for study in STUDIES:
        pinned, found = pinned_table(study), pd.read_csv(folder / f"{study}.csv")
        pd.testing.assert_series_equal(found.note.isna(), pinned.note.isna())
        columns = pinned.columns.drop(["error", "note"])
        for method, accuracy in (("simulation", 1e-9), ("exact", 1e-6)):
            rows = pinned.method == method
            pd.testing.assert_frame_equal(found[rows][columns], pinned[rows][columns], rtol=accuracy)


def test_stored_ensembles_open_whole():
    folders = (STORED / "results/ensembles").iterdir()
    results = [result for folder in folders for result in rpsfix.load_ensemble(folder)]
    assert [len(result.records) for result in results] == [50] * 4
    assert sum("time2" in result.records.dtype.names for result in results) == 2
    for result in results:
        assert_in_the_table(result, "simulation")


def test_stored_solutions_open_whole():
    files = (STORED / "results/solutions").iterdir()
    solutions = [one for path in files for one in read_solutions(path).values()]
    solved = [one for one in solutions if isinstance(one, rpsfix.ExactResult)]
    assert len(solved) == 3 and [one.key for one in solutions if one not in solved] == ["period"]
    for result in solved:
        assert_in_the_table(result, "exact")
    (tail,) = [result.tail for result in solved if result.tail]
    pinned = pinned_table("contest").query("quantity == 'tail.TF' and method == 'exact'").value.dropna()
    np.testing.assert_allclose(tail.TF, pinned, rtol=1e-9)
