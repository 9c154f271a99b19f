"""Any payoff matrix and sampled times, against solved values and classical closed forms."""

import itertools

import numpy as np
import pytest

from rpsfix.exact.solve import solve
from rpsfix.model.validation import parameters_from
from rpsfix.results.estimates import Tally
from rpsfix.simulation.ensemble import Simulator
from rpsfix.simulation.reference import reference_records
from tests.simulation.solved import (
    LARGE_GAME,
    LIMIT,
    MORAN_GAME,
    MUTANT,
    SWITCHING_GAME,
    entries_of,
    tail_score,
)
from verification.scores import z_scores

pytestmark = pytest.mark.slow
WITH_TAILS = pytest.mark.parametrize(
    "case", [SWITCHING_GAME, MORAN_GAME, MUTANT], ids=["switching", "moran", "mutant"]
)


def simulated(options, runs, times=None):
    point = parameters_from(options)
    records = Simulator(point, 0, sampled_times=True).records(range(runs))
    return Tally([records], times).result(point, 0, records=records)


def by_the_reference(options, runs, times=None):
    point = parameters_from(options)
    return Tally([reference_records(point, 0, range(runs))[0]], times).result(point, 0)


def worst(result, expected):
    return max(z_scores(result, expected).values())


@WITH_TAILS
@pytest.mark.parametrize(("simulate", "runs"), [(simulated, 200_000), (by_the_reference, 2000)])
def test_means_and_tails_match_solved_values(case, simulate, runs):
    result = simulate(case["options"], runs, case["tail"]["times"])
    assert worst(result, entries_of(case)) < LIMIT
    for name in case["tail"].keys() - {"times"}:
        assert tail_score(getattr(result.tail, name), case["tail"][name], runs) < LIMIT


@pytest.mark.parametrize(
    "options",
    [
        {"payoff": "0,3;1,2", "K": 7, "gamma": 0.5, "nu": 0.2, "delta": 0.4},  # N(0) is odd
        {"payoff": "-2,-2;-2,-2", "K": 9, "gamma": 0.5, "nu": 1},  # nobody is ever born
        {"payoff": "1,0,-2;0,2,1;3,-1,0", "K": 8, "gamma": 0.3, "nu": 2, "initial": (4, 0, 3)},
    ],
    ids=str,
)
def test_births_and_deaths_match_the_solver(options):
    result = simulated({"s": 0.5, **options}, 50_000, [0.5, 4])
    solved = solve(result.parameters, times=[0.5, 4])
    assert worst(result, solved.entries()) < LIMIT
    assert tail_score(result.tail.TF, solved.tail.TF, 50_000) < LIMIT


def test_a_large_population_matches_solved_values():
    point = parameters_from(LARGE_GAME["options"])
    result = Tally([Simulator(point, 0).records(range(3000))]).result(point, 0)
    assert worst(result, entries_of(LARGE_GAME)) < LIMIT


@pytest.mark.parametrize(("row", "column"), list(np.ndindex(3, 3)))
def test_one_slightly_wrong_payoff_fails(row, column):
    payoff = np.array(MORAN_GAME["options"]["payoff"])
    payoff[row, column] += 0.15
    result = simulated(MORAN_GAME["options"] | {"payoff": payoff}, 50_000)
    assert worst(result, entries_of(MORAN_GAME)) > LIMIT


def test_conditional_means_would_fail_as_a_law_of_the_times():
    records = simulated(MUTANT["options"] | {"s": 0}, 100_000).records
    # One neutral mutant among 50 is lost within 0.053 in 5% of the runs, but waits 0.51 on average.
    assert tail_score([(records["time2"] < 0.053).mean()], [0.05], 100_000) < LIMIT
    assert records["expected_time2"].min() > 0.5


def test_sampling_the_times_changes_nothing_else_and_no_thread_matters():
    point = parameters_from(LARGE_GAME["options"] | {"K": 20, "initial": None})
    plain = Simulator(point, 3).records(range(500))
    sampled = Simulator(point, 3, sampled_times=True).records(range(500))
    assert all((plain[name] == sampled[name]).all() for name in plain.dtype.names)
    assert (sampled[123:] == Simulator(point, 3, 3, sampled_times=True).records(range(123, 500))).all()


def test_a_periodic_game_matches_the_reference_simulator():
    options = {"s": 0.5, "payoff": "0,3;1,2", "K": 6, "gamma": 0.7, "period": 4, "delta": 0.3}
    fast, plain = simulated(options, 200_000, [1, 5]), by_the_reference(options, 3000, [1, 5])
    assert worst(plain, fast.entries()) < LIMIT
    assert tail_score(plain.tail.TF, fast.tail.TF, 3000) < LIMIT


def test_morans_formula_for_a_constant_fitness():
    def fixation(fitness):
        return {("fixation", 1): (1 - fitness**-3) / (1 - fitness**-30)}

    result = simulated({"model": "moran", "s": 0.1, "payoff": "1,1;0,0", "initial": (3, 27)}, 200_000)
    assert worst(result, fixation(1.1)) < LIMIT < worst(result, fixation(1.105))


@pytest.mark.parametrize("payoff", ["0,3;1,2", "4,0;3,2", "-2,2;0,-1"])
def test_the_product_formula_and_the_time_given_the_winner(payoff):
    size, start = 16, 5
    result = simulated({"model": "moran", "s": 0.5, "payoff": payoff, "initial": (start, 11)}, 100_000)
    x = np.arange(1, size) / size
    up, down = (1 + 0.5 * np.array(result.parameters.payoff) @ [x, 1 - x]) * size * x * (1 - x)
    products = np.cumprod([1, *(down / up)])
    wins = np.cumsum(products)[:-1] / products.sum()
    leaving = np.diag(up + down) - np.diag(up[:-1], 1) - np.diag(down[1:], -1)
    expected = {("fixation", 1): wins[start - 1]}
    assert worst(result, expected) < LIMIT
    for index, chance in enumerate([wins, 1 - wins]):
        time = (np.linalg.solve(leaving, chance) / chance)[start - 1]
        error = result.stderr.TF_given_winner[index]
        assert abs(result.TF_given_winner[index] - time) < LIMIT * error < 0.07 * time


def test_littlers_order_of_loss_for_three_neutral_types():
    x = np.array([2, 5, 13]) / 20
    records = simulated({"model": "moran", "s": 0, "payoff": np.eye(3), "initial": 20 * x}, 200_000).records
    orders = list(itertools.permutations(range(3), 2))
    lost_first = (records["edge"] + 1) % 3
    found = [((records["winner"] == i + 1) & (lost_first == 3 - i - j)).mean() for i, j in orders]

    def littler(x):
        """That i wins, and that j is the last to go."""
        return [x[i] * x[j] / (1 - x[i]) for i, j in orders]

    assert tail_score(found, littler(x), 200_000) < LIMIT
    assert tail_score(found, littler(x + np.array([0.005, 0, -0.005])), 200_000) > LIMIT


def test_a_species_without_any_fitness_never_wins():
    options = {"model": "moran", "s": 1 / 3, "payoff": "-3,-3,-3;0,-3,1;1,2,-3", "K": 9}
    assert simulated(options, 20_000).fixation[0] == by_the_reference(options, 200).fixation[0] == 0


def test_labels_follow_the_game():
    two, three = (simulated(case["options"], 10) for case in (MUTANT, MORAN_GAME))
    assert three.records.dtype.names[:4] == ("edge", "first_count", "second_count", "winner")
    assert two.records.dtype.names == three.records.dtype.names[3:]
    assert len(two.fixation) == len(two.TF_given_winner) == len(two.high.fixation) == 2
    assert (two.survival, two.absorption, two.mu, two.edge_runs, two.T1, two.T2) == (
        (),
        (),
        (),
        (),
        0,
        two.TF,
    )
