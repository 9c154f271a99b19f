"""The solver in polynomials, against the state-by-state solver, a separate program and symmetry."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from rpsfix.errors import InputError
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.spectral import solve as spectral
from rpsfix.model.validation import parameters_from
from verification.corners import faults_of, truth_of
from verification.solver_error import random_options, true_error

# From a program that shares no code with rpsfix. Each row states its own error.
LARGE = json.loads(Path(__file__).with_name("large_populations.json").read_text())
GAME = {"s": 0.3, "payoff": [[0.2, 0.6, -0.4], [0, -0.3, 0.5], [0.4, -0.2, 0.1]]}


def silent():
    pass


def solved(tolerance=1e-7, times=None, **options):
    return spectral.solve(parameters_from(options), tolerance, times, silent)


@pytest.mark.parametrize(
    "case",
    [pytest.param(case, marks=[pytest.mark.slow] * (case["parameters"]["K"] >= 1000)) for case in LARGE],
    ids=lambda case: "-".join(map(str, case["parameters"].values())),
)
def test_large_populations(case):
    tolerance = 1e-7 if case["parameters"]["K"] < 10_000 else 3e-6
    result = solved(tolerance, **case["parameters"])
    allowed = result.error + 2 * case["error"] + 1e-8  # the rows have nine digits
    assert result.error <= tolerance
    assert result.survival + result.fixation == pytest.approx(
        case["survival"] + case["fixation"], abs=allowed
    )
    assert max(abs(getattr(result, name) / case[name] - 1) for name in ("T1", "T2")) < allowed
    for name in ("absorption", "mu"):
        for value, expected, chance in zip(getattr(result, name), case[name], case["survival"], strict=True):
            assert value == (expected and pytest.approx(expected, abs=2 * allowed / chance))


@pytest.mark.parametrize(
    "seed", [pytest.param(seed, marks=[pytest.mark.slow] * (seed > 3)) for seed in range(24)]
)
def test_random_points_agree_with_the_state_by_state_solver(seed):
    parameters = parameters_from(random_options(np.random.default_rng([1, seed]), largest=24))
    result, truth = spectral.solve(parameters, 1e-7, None, silent), lattice.solve(parameters, 1e-10)
    assert true_error(result, truth) <= min(1e-7, 3 * result.error) + truth.error
    assert result.switches == pytest.approx(truth.switches, rel=1e-6)


def test_the_comparison_notices_a_slightly_different_game():
    options = {"model": "moran", "r": [1, 2, 3], "K": 40}
    truth = lattice.solve(parameters_from({"s": 0.5, **options}))
    assert (
        true_error(solved(s=0.5, **options), truth) < 1e-7 < true_error(solved(s=0.50001, **options), truth)
    )


@pytest.mark.parametrize(
    "options",
    [{"s": 0.4, "K": 200, "gamma": 0.6, "nu": 0.2, "delta": 0.3, "epsilon": 0.1}, {"model": "chemical"}],
)
def test_cyclic_relabelling(options):
    first, second = (
        solved(
            1e-6, r=np.roll([3, 4, 5], turn).tolist(), initial=np.roll([20, 70, 40], turn).tolist(), **options
        )
        for turn in (0, 1)
    )
    for name in ("survival", "absorption", "fixation", "mu", "TF_given_winner"):
        assert getattr(second, name) == pytest.approx(np.roll(getattr(first, name), 1), rel=1e-8)


def test_without_selection_the_winner_is_drawn_from_the_start():
    result = solved(s=0, r=[1, 1, 1], K=10**6, initial=[200_000, 300_000, 500_000])
    assert result.fixation == pytest.approx([0.2, 0.3, 0.5], abs=1e-7)
    # Littler's order of loss: species 3 goes first with the probability x1 x2 (1 / (1 - x1) + 1 / (1 - x2)).
    assert result.survival[0] == pytest.approx(0.06 * (1 / 0.8 + 1 / 0.7), abs=1e-7)


def test_the_fastest_switching_amounts_to_the_harmonic_mean():
    fast, constant = solved(s=0.3, r=[1, 5, 5], K=250, gamma=0.8, nu=1e7), solved(s=0.3, r=[1, 5, 5], K=90)
    assert true_error(fast, constant) < 1e-6


@pytest.mark.slow
def test_the_error_holds_at_long_times():
    parameters = parameters_from({"model": "moran", "s": 7.5, "r": [1, 1.1, 1.2], "epsilon": -0.9, "K": 260})
    result, truth = spectral.solve(parameters, 1e-6, None, silent), lattice.solve(parameters)
    assert truth.T1 > 1e8
    assert true_error(result, truth) < 3 * result.error


@pytest.mark.slow
def test_the_error_covers_the_truncation_of_stage_2():
    options = {"model": "chemical", "r": [0.72, 0.44, 0.17], "K": 2269}
    result = solved(1e-4, **options)
    assert true_error(result, solved(1e-7, **options)) < result.error


def test_what_is_conditional_on_an_unresolved_event_is_left_out():
    result = solved(1e-5, model="chemical", r=[1, 5, 5], K=300)
    assert all(0 <= chance <= 1 for chance in result.survival + result.fixation)
    assert result.survival[2] < 1e-5
    assert result.absorption[2] is result.mu[2] is result.TF_given_winner[2] is None
    assert None not in (result.absorption[0], result.mu[0], result.TF_given_winner[0])


def test_a_result_does_not_depend_on_what_was_solved_before():
    options = {"r": [1, 5, 5], "K": 150, "gamma": 0.5, "nu": 0.1}
    solved(1e-8, s=1, **options), solved(1e-5, s=0.11, **options)
    after_others = solved(1e-5, s=0.1, **options)
    for name, module in list(sys.modules.items()):
        if name.startswith("rpsfix.exact.spectral."):
            for cached in filter(lambda item: hasattr(item, "cache_clear"), vars(module).values()):
                cached.cache_clear()
    assert solved(1e-5, s=0.1, **options) == after_others


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {**GAME, "K": 8, "gamma": 0.5, "nu": 0.3},
        {**GAME, "model": "moran", "initial": [58, 1, 1]},
        {"model": "chemical", "r": [2, 3, 5], "K": 60},
        {"s": 0.5, "r": [1, 5, 5], "K": 40, "gamma": 0.5, "nu": 0.1, "initial": [3, 0, 30]},
        {"s": 0.1, "payoff": [[0, 3], [1, 2]], "K": 60},
    ],
)
def test_the_tails_of_the_times(options):
    times, parameters = (0, 0.3, 4, 20, 60, 1e4), parameters_from(options)
    tail, truth = solved(1e-5, (*times, 1e15), **options).tail, lattice.solve(parameters, 1e-6, times).tail
    assert pytest.approx((*truth.T1, 0, *truth.TF, 0), abs=spectral.TAIL_TOLERANCE) == tail.T1 + tail.TF
    assert np.array(tail.won)[:, -1] == pytest.approx(solved(**options).fixation, abs=spectral.TAIL_TOLERANCE)
    assert np.sum([tail.TF, *tail.won], axis=0) == pytest.approx(1, abs=1e-14)


THREE_STATES = {"transitions": [[0, 0.3, 0], [0, 0, 2], [0.1, 0.02, 0]], "environment": {"K": [4, 7, 12]}}
TWO_SPECIES = {"s": 0.2, "payoff": [[0, 3], [1, 2]]}


@pytest.mark.parametrize(
    "options",
    [
        {**TWO_SPECIES, **THREE_STATES},
        {**TWO_SPECIES, **THREE_STATES, "initial": [1, "K"]},
        {**TWO_SPECIES, **THREE_STATES, "first_state": 2, "transitions": [[0, 1, 0], [0, 0, 1], [0, 0, 0]]},
        pytest.param(
            {**GAME, **THREE_STATES, "environment": {"K": [0.5, 0.7, 1]}, "initial": [1, 2, "2*K"]},
            marks=pytest.mark.slow,
        ),
    ],
)
def test_any_number_of_values_of_K(options):
    assert not list(faults_of(solved(1e-6, **options), truth_of(options).solve(), 1e-6))


@pytest.mark.parametrize(
    "options",
    [
        pytest.param({**TWO_SPECIES, **THREE_STATES, "initial": [1, "K"]}, marks=pytest.mark.slow),
        {**GAME, "model": "moran", "initial": [28, 1, 1]},
        {"model": "chemical", "r": [2, 3, 5], "K": 40},
        {"model": "moran", "s": 1, "payoff": [[0, 9], [9, 0]], "initial": [1, 199]},  # all but endless
    ],
)
def test_who_has_won_by_a_time(options):
    times = (0, 0.05, 0.5, 3)
    result = solved(1e-8, times, until=3, **options)
    assert result.error <= 1e-8 and result.TF is None and set(result.fixation) == {None}
    for name, expected in truth_of(options).tail(times).items():
        assert np.array(getattr(result.tail, name)) == pytest.approx(expected, abs=result.error)


def test_a_far_time_is_solved_unless_the_process_lasts_so_long_that_rounding_tells():
    quick = {"model": "moran", "K": 100, **TWO_SPECIES}
    won = solved(1e-7, [1e200], until=1e200, **quick).tail.won
    assert np.ravel(won) == pytest.approx(solved(**quick).fixation, abs=2e-7)
    with pytest.raises(InputError, match="times"):
        solved(1e-7, [1e13], until=1e13, model="moran", s=1, payoff=[[0, 9], [9, 0]], K=60)


@pytest.mark.parametrize(
    "options",
    [
        pytest.param({**GAME, "K": 20, "gamma": 0.3, "nu": 0.3}, marks=pytest.mark.slow),
        {**GAME, "model": "moran", "K": 90},
        {"s": 0.1, "payoff": [[0, 3], [1, 2]], "K": 60},
    ],
)
def test_the_winner_from_every_start(options):
    parameters = parameters_from(options)
    counts, fixation, error = spectral.fixation_by_start(parameters, 1e-7, silent)
    true_counts, truth, true_error = lattice.fixation_by_start(parameters, 1e-10)
    assert counts.tolist() == true_counts.tolist()
    assert np.nanmax(np.abs(fixation - truth)) <= min(1e-7, 3 * error) + true_error
    assert truth[np.isnan(fixation)].max(initial=0) <= 2 * error


@pytest.mark.parametrize(
    ("options", "allowed"),
    [
        ({**GAME, "model": "moran", "K": 100}, 1e-6),
        ({"model": "chemical", "r": [1, 2, 1], "K": 80}, 1e-6),
        pytest.param({**GAME, "K": 30, "gamma": 0.2, "nu": 0.5}, 2e-4, marks=pytest.mark.slow),
    ],
)
def test_the_law_of_arrival(options, allowed):
    parameters = parameters_from(options)
    laws = (
        spectral.solve_with_arrivals(parameters, 1e-7, silent)[1],
        lattice.solve_with_arrivals(parameters)[1],
    )
    for edge in zip(*laws, strict=True):
        found, truth = (np.histogram(a / (a + b), 23, (0, 1), weights=chance)[0] for a, b, chance in edge)
        assert found == pytest.approx(truth, abs=allowed)
