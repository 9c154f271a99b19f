"""What release d1e90e4 computed and stored. Its files, in stored/ and pinned.json, are never made again."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rpsfix
from tests.project import Project
from tests.release.cases import path_of, records_of, solution_of

HERE = Path(__file__).parent
PINNED = json.loads((HERE / "pinned.json").read_text())
STORED = HERE / "stored"
TABLE = STORED / "results/studies/scan.csv"


@pytest.mark.slow
@pytest.mark.parametrize("name", PINNED["records"])
def test_a_seed_gives_the_same_records(name):
    assert records_of(name) == PINNED["records"][name]


@pytest.mark.slow
@pytest.mark.parametrize("name", PINNED["paths"])
def test_a_seed_gives_the_same_path(name):
    found, pinned = path_of(name), PINNED["paths"][name]
    assert found["sha256"] == pinned["sha256"] and found["end"] == pytest.approx(pinned["end"], rel=1e-12)


@pytest.mark.parametrize("name", PINNED["solutions"])
def test_solve_gives_the_same_values(name):
    """To the release's own accuracy: 1e-7 where it iterated, and every digit of a tiny probability."""
    accuracy = 1e-7 if name in ("constant", "biased") else 1e-9
    assert solution_of(name) == pytest.approx(PINNED["solutions"][name], rel=accuracy, abs=0)


@pytest.mark.slow
def test_a_study_file_gives_the_same_table(tmp_path):
    project = Project(tmp_path / "clone")
    project.run("rpsfix", "study", STORED / "scan.yaml")
    pinned, found = pd.read_csv(TABLE), pd.read_csv(project.folder / "results/studies/scan.csv")
    pd.testing.assert_frame_equal(found[pinned.columns], pinned, rtol=1e-9)


def test_a_stored_results_folder_opens_whole():
    """Each sweep is in two shards, of 40 and of 20 runs."""
    table = pd.read_csv(TABLE)
    folders = (STORED / "results/ensembles").iterdir()
    results = [result for folder in folders for result in rpsfix.load_ensemble(folder)]
    assert len(results) == 8
    for result in results:
        rows = table[
            np.isclose(table.nu, result.parameters.nu) & (table.epsilon == result.parameters.epsilon)
        ]
        found = np.array(list(result.entries().values()), float)
        np.testing.assert_allclose(found, rows[rows.quantity != "winner"].value, rtol=1e-9)
        assert (result.seed, len(result.records)) == (3, 60)
