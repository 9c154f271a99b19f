"""A part of the scan of own rates, through whichever solver is chosen."""

import numpy as np
import pytest

import rpsfix
from verification import corners
from verification.own_rates import own_model, truth_of


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_a_part_of_the_scan(seed, monkeypatch):
    monkeypatch.setattr(corners, "SOLVERS", {"as chosen": corners.chosen})
    tally, faults = corners.check_point(own_model, seed, 0.3, truth_of)
    assert not faults
    assert tally["as chosen", "answered"]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_scan_notices_a_slightly_different_model(seed):
    options = own_model(np.random.default_rng(seed), 0.1, (seed == 3, 2, ["1 + s*x1", "1 - s*(x1 < c)"]))
    result = rpsfix.solve(**options)
    assert not list(corners.faults_of(result, truth_of(options).solve(), 1e-7))
    other = truth_of(options | {"s": options["s"] + 1e-4}).solve()
    assert list(corners.faults_of(result, other, 1e-7))
