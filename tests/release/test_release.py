"""What release d1e90e4 computed and stored. Its files, in stored/ and pinned.json, are never made again."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rpsfix
from rpsfix.paper.compare import compare_with_gallery
from tests.project import ROOT, Project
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
    found, pinned = solution_of(name), PINNED["solutions"][name]
    assert list(found) == list(pinned)
    np.testing.assert_allclose(
        *(np.array(list(one.values()), float) for one in (found, pinned)), rtol=accuracy
    )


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


def test_compare_judges_the_figures_of_the_release(tmp_path):
    """stored/figures holds three of them, and the gallery is cut down to match."""
    for path in (STORED / "figures").iterdir():
        shutil.copy(ROOT / "figures" / path.name, tmp_path)
    reproduced, text = compare_with_gallery(STORED / "figures", tmp_path)
    assert reproduced, text
    table = pd.read_csv(tmp_path / "fig7.csv")
    table.loc[table.source == "slow limit", ["value", "low", "high"]] += 0.05
    table.to_csv(tmp_path / "fig7.csv", index=False)
    assert "NOT REPRODUCED" in compare_with_gallery(STORED / "figures", tmp_path)[1]
