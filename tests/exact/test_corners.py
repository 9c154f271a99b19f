"""Points at which a solver once gave a wrong number under a small error, and a part of the scan for more."""

import math
from dataclasses import replace

import numpy as np
import pytest

import rpsfix
from rpsfix.errors import InputError
from rpsfix.exact.spectral import solve as spectral
from rpsfix.model.validation import parameters_from
from rpsfix.support.cost import Cost
from verification.corners import check_point, faults_of, linear_game, truth_of

COEXISTENCE = {"payoff": "-2,2;1,-2"}
ONE_MUTANT = {"model": "moran", "payoff": "-1,-1;0,0", "s": 0.1, "K": 1000}
TOLERANCES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-7]


def in_polynomials(options, tolerance):
    return spectral.solve(parameters_from(options), tolerance, None, lambda: None)


def chances_of_the_first(size, ratio):
    """The closed form for a Moran game of two; `ratio(n)` is the rate from n to n - 1 over that to n + 1."""
    logarithms = np.logaddexp.accumulate(np.append(0, np.cumsum(np.log(ratio(np.arange(1, size))))))
    return np.append(0, np.exp(logarithms - logarithms[-1]))


def test_the_truth_of_the_scan_has_the_closed_forms():
    truth = truth_of(ONE_MUTANT).solve()
    expected = chances_of_the_first(1000, lambda n: 0 * n + 1 / 0.9)
    np.testing.assert_allclose(truth.by_start()[1][:, 0], expected, rtol=1e-11)
    neutral = truth_of({**ONE_MUTANT, "s": 0, "K": 50, "initial": "1,49"}).solve()
    assert neutral.values["TF_given_winner"][0] == pytest.approx(49, rel=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_a_part_of_the_scan(seed):
    tally, faults = check_point(linear_game, seed, scale=0.3)
    assert not faults
    assert tally["as chosen", "answered"]


@pytest.mark.parametrize("name", ["survival", "absorption", "mu", "fixation", "TF_given_winner", "T1", "T2"])
def test_the_scan_notices_a_slip_in_any_field(name):
    options = {"model": "moran", "s": 0.5, "r": "1,2,3", "K": 20}
    result, truth = rpsfix.solve(**options), truth_of(options).solve()
    assert not list(faults_of(result, truth, 1e-7))
    assert list(
        faults_of(replace(result, **{name: np.multiply(getattr(result, name), 1 + 1e-9)}), truth, 1e-7)
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        pytest.param({"s": 0.1, "K": 300, "initial": "1,299"}, 118.51256933, marks=pytest.mark.slow),
        ({"model": "moran", "s": 1 / 105, "initial": "1,4199"}, 411.6366),
    ],
)
def test_a_quick_win_beside_a_very_slow_one(options, expected):
    assert rpsfix.solve(**COEXISTENCE, **options).TF_given_winner[1] == pytest.approx(expected, rel=2e-7)
    for tolerance in TOLERANCES[:3]:
        result = rpsfix.solve(**COEXISTENCE, **options, tolerance=tolerance)
        allowed = result.error / result.fixation[1] + 2e-7
        assert result.TF_given_winner[1] in (None, pytest.approx(expected, rel=allowed))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("payoff", "initial", "expected"),
    [
        ("-2,5,-2;2,2,-1;5,3,-3", "50,39,173", 282_826_599),
        ("-2,-2,1;-3,-3,2;-3,-2,-2", "29,43,16", 6.05628415),
    ],
)
def test_a_long_lived_edge_that_is_rarely_reached(payoff, initial, expected):
    options = {"model": "moran", "payoff": payoff, "s": 0.32, "initial": initial}
    for tolerance in TOLERANCES[:4]:
        result = rpsfix.solve(**options, tolerance=tolerance)
        assert abs(result.T2 / expected - 1) <= result.error + 2e-9


def test_a_trap_that_a_low_degree_cannot_see_is_not_overlooked():
    # The mutant is all but doomed, yet TF is vast: beyond a barrier lies a mixture that lasts for ever.
    options = {"model": "moran", "payoff": "0,0,0;-3,-3,5;-3,5,-3", "s": 0.33, "initial": "140,5,5"}
    assert pytest.approx(rpsfix.solve(**options).TF, rel=1e-2) == rpsfix.solve(**options, tolerance=1e-2).TF
    with pytest.raises(InputError, match="too long"):
        in_polynomials(options, 1e-2)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-7])
def test_every_start_keeps_the_digits_of_a_rare_win(tolerance):
    table = rpsfix.fixation_by_start(**ONE_MUTANT, tolerance=tolerance)
    np.testing.assert_allclose(
        table.fixation1, chances_of_the_first(1000, lambda n: 0 * n + 1 / 0.9), rtol=1e-9
    )
    assert table.fixation1[1] == pytest.approx(1.942e-47, rel=1e-3, abs=0)


def test_polynomials_leave_out_a_chance_that_they_cannot_tell_from_zero():
    _, chances, error = spectral.fixation_by_start(parameters_from(ONE_MUTANT), 1e-7, lambda: None)
    expected, missing = chances_of_the_first(1000, lambda n: 0 * n + 1 / 0.9), np.isnan(chances[:, 0])
    assert chances[0, 0] == 0 and missing[1] and expected[missing].max() < 2 * error
    assert chances[~missing, 0] == pytest.approx(expected[~missing], abs=error)


@pytest.mark.slow
def test_every_start_of_a_large_population():
    table = rpsfix.fixation_by_start(model="moran", payoff="1,1;0,0", s=0.01, K=300_000)
    assert table.fixation1[1] == pytest.approx(1 - 1 / 1.01, rel=1e-9)


@pytest.mark.slow
def test_times_too_long_to_hold_leave_the_probabilities():
    game = {"model": "moran", "payoff": "0,3;1,2", "s": 0.1}
    expected = pytest.approx(7.463e-112, rel=1e-3, abs=0)
    assert rpsfix.fixation_by_start(**game, K=10**5).fixation1[1] == expected
    result = rpsfix.solve(**game, initial=(1, 10**5 - 1))
    assert result.fixation[0] == expected and result.TF is None


@pytest.mark.parametrize("with_its_tail", [True, False])
def test_a_tail_from_polynomials_is_never_labelled_state_by_state(monkeypatch, with_its_tail):
    def cost(parameters, tolerance, times=None):
        if times and not with_its_tail:
            raise InputError("K", "too large")
        return Cost(5.0)

    monkeypatch.setattr("rpsfix.exact.lattice.solve.cost", cost)
    options = {**ONE_MUTANT, "K": 200, "initial": "1,199"}
    result, truth = rpsfix.solve(**options, times=[1]), truth_of(options).solve()
    assert result.method == ("lattice" if with_its_tail else "spectral")
    assert result.TF_given_winner == pytest.approx(truth.values["TF_given_winner"], rel=1e-9)
    assert math.isclose(result.tail.TF[0], truth.tail([1])["TF"][0], abs_tol=1e-7 if with_its_tail else 2e-5)
