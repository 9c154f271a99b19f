"""Own rates on the kernel and on the reference simulator, against solved values and against each other."""

import math
from decimal import Decimal

import numba
import numpy as np
import pytest

import rpsfix
from rpsfix import InputError
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.pair import solve as pair
from rpsfix.model.validation import parameters_from
from rpsfix.results.estimates import Tally
from rpsfix.results.store import StoredPoint, write_shard
from rpsfix.simulation import compiler, functions, kernel
from rpsfix.simulation.lanes import load, store
from rpsfix.simulation.reference import reference_records
from tests.model.random_formulas import random_model
from tests.model.test_own_rates import CASES, SLOW_STRAIN

pytestmark = pytest.mark.slow
LIMIT = 4  # standard errors
# Every rate in these tests has one form, and so one compilation: a - b x1 - c N for births, and so on.
FORM = {"birth": "a - b*x1 - c*N", "death": "(N1 >= least)*(d + e*N)", "initial": [10, 10]}
USUAL = {"a": 1, "b": 0, "c": 0, "least": 0, "d": 0, "e": 0.05}


def largest_score(result, expected):
    """Errors of probabilities are those of the expected ones, as a rare event may not be seen at all."""
    chances, found = list(expected["fixation"]), list(result.fixation)
    if "tail" in expected:
        chances += [*expected["tail"]["TF"], *np.ravel(expected["tail"]["won"])]
        found += [*result.tail.TF, *np.ravel(result.tail.won)]
    chances = np.array(chances)
    scores = (found - chances) / np.sqrt(chances * (1 - chances) / result.runs)
    return max(*np.abs(scores), abs(result.TF - expected["TF"]) / result.stderr.TF)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_values(case):
    runs, times = (2000 if case["TF"] > 100 else 20_000), case.get("tail", {}).get("times")
    assert largest_score(rpsfix.simulate(**case["parameters"], runs=runs, times=times), case) < LIMIT


def test_a_slightly_wrong_model_fails_and_a_sweep_compiles_once():
    case = CASES[0]
    rpsfix.simulate(**case["parameters"], runs=1)
    kernels = compiler._dispatcher.cache_info().currsize
    assert largest_score(rpsfix.simulate(**case["parameters"] | {"s": 0.075}, runs=20_000), case) > LIMIT
    rpsfix.sweep({"s": [0, 1], "nu": [0, 3]}, **case["parameters"] | {"s": None, "nu": None}, runs=5)
    assert compiler._dispatcher.cache_info().currsize == kernels


@pytest.mark.parametrize(
    ("seed", "species", "model", "smooth", "states"),
    [
        (0, 2, "birth-death", True, 3),
        (1, 2, "birth-death", False, 2),
        (2, 3, "birth-death", False, 1),
        (3, 3, "moran", False, 5),
    ],
)
def test_all_back_ends_agree_on_random_formulas(seed, species, model, smooth, states):
    options = random_model(np.random.default_rng(seed), species, model, smooth, states)
    point = parameters_from(options)
    solved = lattice.solve(point, 1e-7)
    expected = {"fixation": solved.fixation, "TF": solved.TF}
    assert largest_score(rpsfix.simulate(**options, runs=100_000), expected) < LIMIT
    assert (
        largest_score(Tally([reference_records(point, 0, range(1500))[0]]).result(point, 0), expected) < LIMIT
    )
    if smooth:
        assert pair.solve(point, 1e-6, None, lambda: None).fixation == pytest.approx(
            solved.fixation, abs=1.1e-6
        )


def test_a_linear_game_in_many_states():
    options = {
        "s": 0.5,
        "r": (1, 2, 3),
        "environment": {"K": [4, 9, 15]},
        "transitions": "0,1,0;0,0,0.2;0.5,0.1,0",
    }
    solved = rpsfix.solve(**options)
    result = rpsfix.simulate(**options, runs=100_000)
    assert largest_score(result, {"fixation": solved.fixation, "TF": solved.TF}) < LIMIT
    assert abs(result.switches[0] - solved.switches[0]) < LIMIT * result.stderr.switches[0]


def test_a_tie_is_no_less_in_any_back_end():
    """Species 1 only gains below its threshold, and so stops exactly there."""
    for count, size in ((63, 100), (7, 100), (29, 49), (1, 3)):
        options = {"model": "moran", "initial": [1, size - 1], "constants": {"c": count / size}, "until": 1e4}
        options["replacement"] = [[0, "(x1 < c) + (N1 < c*N) + (x2 > 1 - c)"], [0, 0]]
        assert set(rpsfix.sample_paths(**options, runs=20).N1) == {count}
        assert rpsfix.sample_path(**options, points=5).iloc[-1].tolist()[:2] == [1e4, count]
        assert pytest.approx([1]) == rpsfix.solve(**options).tail.TF
    assert rpsfix.simulate(**options, runs=20).tail.TF == (1,)


def test_exp_log_and_powers_on_lanes():
    @numba.njit(error_model="numpy")
    def apply(table):
        store(table, 2, functions.exp(load(table, 0)))
        store(table, 3, functions.log(load(table, 0)))
        store(table, 4, functions.power(load(table, 0), load(table, 1)))

    table, generator = kernel.empty_workspace(np.float64).table, np.random.default_rng(0)
    for scale in (1e-310, 1e-5, 1, 30, 700):
        table[:2] = generator.uniform(0, [[scale], [2]], (2, table.shape[1]))
        apply(table)
        exact = [[float(Decimal(x).exp()), float(Decimal(x).ln())] for x in table[0]]
        np.testing.assert_allclose(table[2:4].T, exact, rtol=2.0**-50)
    for exponent in (0, 1, 2, -3, 0.5, math.nan):
        table[0, :9], table[1] = [0, -2, 3, math.inf, -800, 800, -740, math.nan, -0.5], exponent
        apply(table)
        with np.errstate(all="ignore"):
            expected = np.exp(table[0]), np.log(table[0]), table[0] ** exponent
        np.testing.assert_allclose(table[2:5], expected, rtol=1e-14, atol=1e-323)


ROUTES = [
    lambda **options: rpsfix.simulate(**options, runs=50),
    lambda **options: rpsfix.sample_path(**options),
    lambda **options: rpsfix.sample_paths(**options, runs=50, times=1e4),
]


@pytest.mark.parametrize("route", ROUTES, ids=["simulate", "path", "paths"])
@pytest.mark.parametrize(
    ("constants", "words"),
    [
        ({"c": 0.03, "e": 1e-4}, "birth: .* is negative .* at N1 = "),
        ({"e": 0}, "birth: .*grows without bound"),
    ],
)
def test_a_fault_that_a_run_meets_late(route, constants, words):
    with pytest.raises(InputError, match=words):
        route(**FORM, constants=USUAL | constants)


@pytest.mark.parametrize("route", ROUTES[:2], ids=["simulate", "path"])
@pytest.mark.parametrize(
    "setting", [{}, {"environment": {"unused": [1, 2]}, "nu": 1}], ids=["constant", "switching"]
)
def test_a_standstill_is_an_error(route, setting):
    with pytest.raises(InputError, match=r"death: .*standstill, or shut in, at N1 = "):
        route(**FORM, **setting, constants=USUAL | {"c": 1 / 32, "e": 0})


def test_species_that_cannot_die_out():
    with pytest.raises(InputError, match="never lose their last individual"):
        rpsfix.sample_path(death=["(N1 > 3)*N/K", "(N2 > 3)*N/K"], K=30)


def test_until_cuts_the_same_runs_short(tmp_path):
    options = {"s": 0.5, "r": (1, 2, 3), "K": 40, "runs": 2000, "sampled_times": True}
    whole, cut = (
        rpsfix.simulate(**options, times=[3, 20]),
        rpsfix.simulate(**options, times=[3, 20], until=20),
    )
    ended = cut.records["winner"] > 0
    assert cut.tail == whole.tail and 0.2 < ended.mean() == pytest.approx(1 - cut.tail.TF[1])
    assert (cut.records[ended] == whole.records[ended]).all() and np.isinf(cut.records["time2"][~ended]).all()
    assert set(cut.entries().values()) == {None} and cut.events < whole.events
    np.testing.assert_allclose(np.sum(cut.tail.won, axis=0) + cut.tail.TF, 1)
    write_shard(tmp_path / "cut.npz", 0, range(2000), [StoredPoint(cut.parameters, cut.records, 0, 0.0)])
    (stored,) = rpsfix.load_ensemble(tmp_path / "cut.npz")
    assert (stored.parameters, stored.tail.TF) == (cut.parameters, cut.tail.TF[1:])


def test_until_where_fixation_takes_for_ever(capsys):
    result = rpsfix.simulate(s=0.5, payoff="0,3;1,2", K=2000, until=10, runs=100)
    assert (result.tail.times, result.tail.TF, capsys.readouterr().err) == ((10,), (1,), "")


def test_a_period_starts_with_the_first_state():
    options = SLOW_STRAIN | {"environment": {"s": [0.1, -0.1]}, "s": None, "period": 4, "first_state": 2}
    paths = rpsfix.sample_paths(**options, runs=10, times=[0, 1.99, 2.01, 4.01])
    assert paths.groupby("run").state.agg(tuple).unique().tolist() == [(2, 2, 1, 2)]
    path = rpsfix.sample_path(**options, until=4)
    assert (path.state == np.where(path.time < 2, 2, 1))[path.time % 2 != 0].all()
