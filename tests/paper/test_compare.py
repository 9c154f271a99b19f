"""`rpsfix compare`."""

import math
import shutil

import pandas as pd
import pytest

from rpsfix.paper.compare import compare_with_gallery
from tests.project import ROOT

GALLERY = ROOT / "figures"


def test_the_smoke_run_agrees_with_the_gallery_where_they_overlap(smoke):
    reproduced, text = compare_with_gallery(smoke.figures, GALLERY)
    assert not reproduced and "INCOMPLETE: what is there agrees" in text


def verdict_after(edit, folder):
    """On the gallery's Fig. 3 against an edited copy of it."""
    gallery = folder / "gallery"
    gallery.mkdir()
    table = pd.read_csv(shutil.copy(GALLERY / "fig3.csv", gallery))
    edit(table)
    table.to_csv(folder / "fig3.csv", index=False)
    return compare_with_gallery(folder, gallery)[1].splitlines()[-1].split(":")[0]


@pytest.mark.parametrize(
    ("method", "shift", "verdict"),
    [
        ("simulation", 0.01, "REPRODUCED"),
        ("simulation", 0.05, "NOT REPRODUCED"),
        ("theory", 1e-4, "NOT REPRODUCED"),
    ],
)
def test_one_changed_number(tmp_path, method, shift, verdict):
    def edit(table):
        row = table.index[(table.method == method) & table.value.between(0.3, 0.6)][0]
        table.loc[row, ["value", "low", "high"]] += shift

    assert verdict_after(edit, tmp_path) == verdict


@pytest.mark.parametrize(
    ("factor", "verdict"), [(1 + 1e-15, "REPRODUCED"), (1 - 1e-9, "REPRODUCED"), (1 + 1e-6, "INCOMPLETE")]
)
def test_points_match_whatever_a_processor_makes_of_their_last_digit(tmp_path, factor, verdict):
    def edit(table):
        table[["s", "x"]] *= factor

    assert verdict_after(edit, tmp_path) == verdict


@pytest.mark.parametrize(("runs", "value"), [(29, 1.0), (0, math.nan)])
def test_an_edge_that_another_seed_reaches_too_rarely_is_not_absent(tmp_path, runs, value):
    def edit(table):
        rarest = table.runs[table.runs >= 30].idxmin()
        table.loc[rarest, ["runs", "value"]] = runs, value

    assert verdict_after(edit, tmp_path) == "REPRODUCED"


def test_the_layout_of_a_figure_does_not_count(tmp_path):
    def edit(table):
        table[["panel", "series"]] = "other"

    assert verdict_after(edit, tmp_path) == "REPRODUCED"
