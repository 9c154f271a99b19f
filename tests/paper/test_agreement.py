"""The rule `agreement` passes the right model, and fails one that is slightly wrong."""

import numpy as np
import pytest

import rpsfix
from rpsfix.paper.quantities.agreement_scores import scores_of, summary_of
from rpsfix.results.estimates import estimate_of, solved_value
from rpsfix.results.tables.inputs import Point
from rpsfix.results.tables.tidy import read_table, select, table_of

POINTS = [{"model": "moran", "r": (1, 5, 5), "K": K, "s": s} for K in range(15, 35) for s in (0.4, 0.7, 1)]


def table(results, labelled, value_of, method):
    return table_of(
        Point("points", "r1", label.parameters, 0, method).row(*entry, value_of(result, *entry), method)
        for result, label in zip(results, labelled, strict=True)
        for entry in result.entries()
    )


@pytest.fixture(scope="module")
def simulated():
    return [rpsfix.simulate(**point, runs=10_000, threads=1) for point in POINTS]


@pytest.mark.slow
@pytest.mark.parametrize(("selection", "passed"), [(1, 1), (1.03, 0)])
def test_selection_that_is_three_per_cent_off_fails(simulated, selection, passed):
    solved = [rpsfix.solve(**point | {"s": selection * point["s"]}) for point in POINTS]
    scores = scores_of(
        table(simulated, simulated, estimate_of, "simulation"),
        table(solved, simulated, solved_value, "exact"),
    )
    summary = {row["quantity"]: row["value"] for row in summary_of(scores)}
    assert summary["passed"] == passed and summary["scores"] == 15 * len(POINTS)


@pytest.mark.parametrize(
    ("fault", "failing"),
    [
        (lambda z: z, []),
        (lambda z: 1.1 * z, ["excess spread"]),
        (lambda z: z + 0.15, ["largest bias"]),
        (lambda z: np.append(z[1:], 6), ["largest score"]),
    ],
)
def test_each_of_the_three_tests_can_fail(fault, failing):
    point = {"model": "moran", "r_1": 1, "r_2": 1, "r_3": 1, "s": 1, "gamma": 0, "nu": 0, "epsilon": 0}
    scores = table_of(
        point | {"K": K, "quantity": "T1", "source": "normal score", "value": value}
        for K, value in enumerate(fault(np.random.default_rng(0).normal(size=2000)))
    )
    rows = list(summary_of(scores))
    assert [row["quantity"] for row in rows if row["value"] > row.get("high", np.inf)] == failing
    assert {row["quantity"]: row["value"] for row in rows}["passed"] == (not failing)


def test_the_smoke_run_agrees(smoke):
    summary = (
        select(read_table(smoke.figures / "agreement.csv"), series="summary").set_index("quantity").value
    )
    assert summary["passed"] == 1 and summary["scores"] > 5000
