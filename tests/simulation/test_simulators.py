"""Both simulators against independent answers, in standard errors."""

import math

import numpy as np
import pytest

import rpsfix
from rpsfix.model.validation import parameters_from
from rpsfix.results.estimates import Tally
from rpsfix.simulation.ensemble import Simulator
from rpsfix.simulation.reference import reference_records
from rpsfix.simulation.snapshots import size_snapshots
from tests.reference import SIZE_LAWS, cases, entries_of, options_of
from verification.periodic import TINY_MODEL, periodic_solution
from verification.scores import wide_kernel, z_scores

# About a thousand scores are taken here, so a sound simulator passes this with probability 0.99.
LIMIT = 4.5

pytestmark = pytest.mark.slow


def reference_result(runs, **options):
    parameters = parameters_from(options)
    records, events = reference_records(parameters, 0, range(runs))
    return Tally([records]).result(parameters, 0, events)


def runs_for(case, events):
    return int(min(max(events / (2 * case["parameters"]["K"] * case["TF"]), 100), 200_000))


def worst(result, expected):
    return max(z_scores(result, expected).values())


@cases("exact")
def test_fast_kernel_matches_exact_values(case):
    assert worst(rpsfix.simulate(runs=runs_for(case, 4e8), **options_of(case)), entries_of(case)) < LIMIT


@cases("exact", lambda case: case["parameters"]["K"] <= 50)
def test_wide_kernel_matches_exact_values(case):
    with wide_kernel():
        assert worst(rpsfix.simulate(runs=runs_for(case, 1e8), **options_of(case)), entries_of(case)) < LIMIT


@cases("exact", lambda case: case["parameters"]["K"] <= 300)
def test_reference_simulator_matches_exact_values(case):
    assert (
        worst(reference_result(min(runs_for(case, 1e7), 2500), **options_of(case)), entries_of(case)) < LIMIT
    )


@cases("gillespie")
def test_fast_kernel_matches_an_independent_simulator(case):
    result = rpsfix.simulate(runs=min(case["runs"], 10_000), **options_of(case))
    errors, both = result.stderr.entries(), math.sqrt(1 + result.runs / case["runs"])
    for (name, index), expected in entries_of(case).items():
        found, error = result.entries()[name, index], errors[name, index]
        if name in ("absorption", "mu") and result.edge_runs[index - 1] < 100:
            continue
        if name in ("survival", "absorption", "fixation"):
            runs = result.edge_runs[index - 1] if name == "absorption" else result.runs
            error = math.sqrt((expected * (1 - expected) + 1 / runs) / runs)
        assert abs(found - expected) <= LIMIT * both * error, (name, index)


@pytest.mark.parametrize(
    "wrong",
    [{"s": 0.52}, {"K": 20.4}, {"epsilon": 0.05}, {"initial": (7, 7, 6)}, {"model": "moran"}],
    ids=str,
)
def test_a_slightly_wrong_model_fails(wrong):
    right = {"s": 0.5, "r": (1, 5, 5), "K": 20}
    assert worst(rpsfix.simulate(runs=400_000, **right | wrong), rpsfix.solve(**right).entries()) > LIMIT


def test_a_slightly_wrong_reference_simulation_fails():
    right = {"s": 0.5, "r": (1, 5, 5), "K": 20}
    assert worst(reference_result(2500, **right | {"K": 23}), rpsfix.solve(**right).entries()) > LIMIT


@pytest.mark.parametrize(
    "options",
    [
        {"s": 0.7, "r": (2, 3, 7), "K": 11.3, "gamma": 0.45, "nu": 0.7, "delta": -0.6, "epsilon": 0.5},
        {"s": 0.4, "r": (2, 3, 7), "K": 12, "gamma": 0.5, "nu": 0, "delta": 0.4},
        {"s": 0.4, "r": (2, 3, 7), "K": 8, "gamma": 0.5, "nu": 3000},
        {"s": 3, "r": (1, 1, 1), "K": 10},  # the largest s that is allowed
        {"s": 6, "r": (1, 2, 1), "K": 6, "epsilon": -0.9},
        {"s": 0.9, "r": (2, 3, 7), "K": 14, "initial": (4, 0, 9)},
        {"s": 0.9, "r": (2, 3, 7), "K": 2},  # two species, drawn at random
        {"s": 0.9, "r": (2, 3, 7), "K": 0.4, "initial": (9, 5, 7)},
        {"model": "moran", "s": 1.1, "r": (2, 3, 7), "K": 31, "epsilon": -0.5},
        {"model": "chemical", "r": (1, 300, 700), "K": 17},
    ],
    ids=str,
)
def test_simulators_match_the_solver_away_from_the_reference_points(options):
    expected = rpsfix.solve(**options).entries()
    assert worst(rpsfix.simulate(runs=20_000, **options), expected) < LIMIT
    assert worst(reference_result(1000, **options), expected) < LIMIT


def test_fast_kernel_matches_the_reference_simulator():
    options = {"s": 0.3, "r": (4, 2, 1), "K": 70, "gamma": 0.7, "nu": 0.2, "epsilon": 0.1}
    fast, plain = rpsfix.simulate(runs=200_000, **options), reference_result(4000, **options)
    # The fast ensemble is fifty times larger, so its own error adds 1%.
    assert worst(plain, fast.entries()) < LIMIT
    assert plain.events / plain.runs == pytest.approx(
        fast.events / fast.runs, rel=LIMIT * 1.2 / math.sqrt(plain.runs)
    )


@pytest.mark.parametrize(("period", "delta"), [(0.02, 0.0), (1.5, 0.5), (30, -0.4)])
def test_periodic_switching_matches_its_master_equation(period, delta):
    options = TINY_MODEL | {"period": period, "delta": delta}
    expected = periodic_solution(**options)
    assert worst(rpsfix.simulate(runs=200_000, **options), expected) < LIMIT
    assert worst(reference_result(2000, **options), expected) < LIMIT
    random = options | {"period": None, "nu": 2 / period / (1 - delta**2)}
    assert period < 1 or worst(rpsfix.simulate(runs=200_000, **random), expected) > LIMIT


@pytest.mark.parametrize(
    ("nu", "K", "runs"), [(100, 30, 2000), (1, 100, 2000), (1e-3, 250, 20_000), (1e-5, 250, 100_000)]
)
def test_switches_are_nu_times_time(nu, K, runs):
    result = rpsfix.simulate(s=0.3, r=(1, 1, 1), K=K, gamma=0.8, nu=nu, runs=runs)
    expected = nu * result.TF * runs
    # Switches minus nu × time is a martingale, whose variance is at most the expected count.
    assert abs(sum(result.switches) * runs - expected) < LIMIT * math.sqrt(expected)


@pytest.mark.parametrize("model", ["birth-death", "moran", "chemical"])
def test_relabelling_the_species_relabels_the_result(model):
    options = {"model": model, "K": 25} | ({} if model == "chemical" else {"s": 0.8, "epsilon": 0.2})
    exact = rpsfix.solve(r=(1, 2, 6), **options).entries()
    turned = {
        (name, index % 3 + 1): value for (name, index), value in exact.items() if index and name != "switches"
    }
    result = rpsfix.simulate(r=(6, 1, 2), runs=50_000, **options)
    assert worst(result, turned) < LIMIT < worst(result, exact)


def test_fifty_thousand_individuals():
    # On an edge the Moran model is a one-dimensional chain, with a closed-form fixation probability.
    size, alpha = 50_000, 0.1
    x = np.arange(1, size) / size
    expected = 1 / (1 + np.cumprod((1 - alpha * x) / (1 + alpha * (1 - x))).sum())
    for model in ("moran", "birth-death"):
        result = rpsfix.simulate(
            model=model,
            s=0.3,
            r=(1, 1, 1),
            K=size,
            initial=(1, size - 1, 0),
            runs=400 if model == "moran" else 150,
        )
        assert worst(result, {("fixation", 1): expected}) < LIMIT


@pytest.mark.parametrize("law", SIZE_LAWS[1:], ids=lambda law: f"nu={law['nu']}")
def test_snapshots_match_the_quasi_stationary_law(law):
    parameters = parameters_from(
        {"s": 0.02, "r": (1, 1, 1), **{key: law[key] for key in ("K", "gamma", "nu")}}
    )
    sizes = np.concatenate(list(size_snapshots(parameters, 0, 5000, np.array([15.0]))))
    assert abs(sizes.mean() - law["mean"]) < LIMIT * law["sd"] / math.sqrt(len(sizes))
    squares = (sizes - law["mean"]) ** 2
    assert abs(squares.mean() - law["sd"] ** 2) < LIMIT * squares.std() / math.sqrt(len(sizes))


@pytest.mark.parametrize("environment", [{}, {"gamma": 0.5, "nu": 1}, {"gamma": 0.5, "period": 2}], ids=str)
def test_runs_do_not_depend_on_threads_or_shards(environment):
    parameters = parameters_from({"s": 0.5, "r": (1, 5, 5), "K": 20, **environment})
    whole = Simulator(parameters, 2**70, threads=1).records(range(1000))
    parts = [
        Simulator(parameters, 2**70, threads).records(runs)
        for threads, runs in ((3, range(7)), (2, range(7, 1000)))
    ]
    assert whole.tobytes() == np.concatenate(parts).tobytes()
    assert whole.tobytes() != Simulator(parameters, 2**70 + 2**64).records(range(1000)).tobytes()


def test_events_are_those_that_happened():
    # From (1, 1, 1) the chemical model always takes exactly three.
    assert rpsfix.simulate(model="chemical", r=(1, 2, 3), K=3, runs=77).events == 3 * 77
