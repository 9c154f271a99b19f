"""Verdicts follow the tables, and the solver's error alone decides none."""

import json
import math

import numpy as np
import pytest

from rpsfix.paper.claims.checks import (
    APPROXIMATE,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    REPRODUCED,
    Check,
    Value,
    verdict_of,
)
from rpsfix.paper.claims.criteria import CLOSE, GREATER
from rpsfix.paper.claims.verdicts import judge
from rpsfix.results.tables.tidy import select
from rpsfix.results.uncertain import Uncertain
from tests.project import ROOT


def verdict(criterion, *estimates):
    return verdict_of([Check("", criterion, [Value("", Uncertain.normal(*pair)) for pair in estimates])])


@pytest.mark.parametrize(
    ("value", "stderr", "expected"),
    [
        (0.01, 0.005, REPRODUCED),
        (-0.08, 0.005, APPROXIMATE),
        (0.3, 0.005, NOT_REPRODUCED),
        (0.03, 0.005, INCONCLUSIVE),
        (0.0, 0.1, INCONCLUSIVE),
        (0.3, 0.1, INCONCLUSIVE),
        (math.nan, math.nan, INCONCLUSIVE),
    ],
)
def test_bands(value, stderr, expected):
    assert verdict(CLOSE, (value, stderr), (0, 0)) == expected


def test_a_check_without_points_or_within_its_error_decides_nothing():
    assert verdict(CLOSE) == verdict(GREATER, (1e-7, 1e-6)) == INCONCLUSIVE


def test_the_coarse_smoke_run_has_the_verdicts_of_the_gallery(smoke):
    page, gallery = (
        json.loads((folder / "claims.json").read_text()) for folder in (smoke.figures, ROOT / "figures")
    )
    assert [claim["number"] for claim in page["claims"]] == list(range(1, 29))
    assert [claim["verdict"] for claim in page["claims"]] == [claim["verdict"] for claim in gallery["claims"]]
    assert page["tally"][INCONCLUSIVE] == 0


def test_verdicts_and_solutions_depend_on_neither_the_seed_nor_the_runs(finished):
    jobs = finished.planned("--config", "seed=1", "runs=99")
    assert jobs["ensemble"] > 30
    assert [rule for rule in jobs if rule in ("claims", "solution") or rule.startswith("exact_")] == []


def change(table, rows, function):
    for column in ("value", "low", "high"):
        table.loc[rows.index, column] = function(rows[column])


def verdicts(tables):
    return {claim["number"]: claim["verdict"] for claim in judge(tables)["claims"]}


def test_verdicts_flip_when_a_table_is_made_wrong(tables):
    before = verdicts(tables)
    exact, times, sizes = tables["exact_checks"], tables["exact_symbols"], tables["exact_sizes"]
    change(exact, select(exact, set="quasi_neutral", quantity="survival"), lambda value: value + 0.2)
    change(
        exact,
        select(exact, set="quasi_neutral", quantity="fixation"),
        lambda value: 1 / 3 + (value - 1 / 3) / 1.92,
    )
    for game in ("r1", "r2"):
        change(
            exact,
            select(exact, set="chemical", quantity="fixation", K=3, game=game),
            lambda value: np.roll(value, -1),
        )
    change(times, select(times, quantity="TF"), lambda value: value * 1000)
    change(sizes, select(sizes, set="mean_size"), lambda value: 400 - value)
    residuals = tables["approximation_residuals"]
    change(residuals, select(residuals, source=["Eq. (15)", "Eqs. (16), (14)"]), lambda value: value + 0.5)
    crossings = tables["exact_crossings"]
    crossings[["value", "low", "high"]] = [0.11, 0.1, 0.12]
    after = verdicts(tables)
    assert {number: (before[number], after[number]) for number in (2, 6, 7, 12, 19, 26)} == {
        2: (REPRODUCED, NOT_REPRODUCED),
        6: (REPRODUCED, NOT_REPRODUCED),
        7: (NOT_REPRODUCED, REPRODUCED),
        12: (REPRODUCED, NOT_REPRODUCED),
        19: (REPRODUCED, NOT_REPRODUCED),
        26: (NOT_REPRODUCED, REPRODUCED),
    }
    for number in (5, 9):
        assert before[number] != after[number] == NOT_REPRODUCED
