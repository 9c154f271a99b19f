import shutil

import pandas as pd
import pytest

from rpsfix.pipeline.compare import compare_with_gallery
from tests.project import ROOT

GALLERY = ROOT / "figures"


def test_the_smoke_run_agrees_with_the_gallery_where_they_overlap(smoke):
    reproduced, text = compare_with_gallery(smoke.figures, GALLERY)
    assert not reproduced and "INCOMPLETE: what is there agrees" in text


@pytest.mark.parametrize(
    ("method", "shift", "verdict"),
    [
        ("simulation", 0.01, "\nREPRODUCED"),
        ("simulation", 0.05, "NOT REPRODUCED"),
        ("theory", 1e-4, "NOT REPRODUCED"),
    ],
)
def test_one_changed_number(tmp_path, method, shift, verdict):
    for path in GALLERY.glob("*.csv"):
        shutil.copy(path, tmp_path)
    table = pd.read_csv(tmp_path / "fig3.csv", dtype=str)
    row = table.index[(table.method == method) & table.value.astype(float).between(0.3, 0.6)][0]
    for column in ("value", "low", "high"):
        table.loc[row, column] = str(float(table.loc[row, column]) + shift)
    table.to_csv(tmp_path / "fig3.csv", index=False)
    assert verdict in compare_with_gallery(tmp_path, GALLERY)[1]
