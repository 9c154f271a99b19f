"""The estimate of a run's cost, against the solver, the simulator and a closed form."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rpsfix
from rpsfix.exact.solve import solve
from rpsfix.model.validation import parameters_from
from rpsfix.simulation.cost import ensemble_seconds, events_per_run, grid_seconds, path_seconds
from rpsfix.support.digests import reachable_modules

FACTOR = 3


def estimate(**options):
    return events_per_run(parameters_from(options))


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"r": (1, 1, 1), "epsilon": -0.5, "K": 1000},
        {"r": (1, 5, 5), "epsilon": -0.5, "K": 4000},
        {"r": (3, 1, 1), "epsilon": -0.9, "K": 1000},
        {"r": (2, 3, 4), "epsilon": -0.6, "K": 2000, "gamma": 0.5, "nu": 0.01},
        {"r": (1, 1, 1), "epsilon": 0.5, "K": 2000},
        {"payoff": "0,0.3,-0.1;-0.1,0,0.4;0.2,0,0", "K": 600},
    ],
    ids=str,
)
def test_long_runs_against_the_solver(options):
    solved = solve(parameters_from({"s": 1, **options}), tolerance=1e-2)
    # The mean fitness is within 10% of 1 here, so there are about 2 K events in a unit of time.
    assert 1 / FACTOR < estimate(s=1, **options) / (2 * options["K"] * solved.TF) < FACTOR


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"payoff": "0,3;1,2", "s": 0.3, "K": 40},
        {"payoff": "0,3;1,2", "s": 1, "K": 90, "gamma": 0.8, "nu": 0.3},
        {"payoff": "1,1;0,0", "s": 0.1, "model": "moran", "initial": (1, 999)},
        {"payoff": "0,3,3;1,2,2;0,0,0", "s": 0.2, "K": 80},  # hawks and doves outlast a third species
        {"payoff": "-1,0,0;0,-1,0;0,0,-1", "s": 0.5, "model": "moran", "K": 50},
        {"payoff": "2,0,0;0,1,0;0,0,3", "s": 0.1, "K": 500},
        {"r": (1, 5, 5), "s": 0.3, "K": 500, "initial": (498, 1, 1)},
    ],
    ids=str,
)
def test_any_game_against_the_simulator(options):
    assert 1 / FACTOR < estimate(**options) * 300 / rpsfix.simulate(runs=300, **options).events < FACTOR


def test_hawk_dove_far_beyond_any_simulation():
    size = 1500
    x = np.arange(1, size) / size
    up, down = 1 + 0.1 * np.array([[0, 3], [1, 2]]) @ [x, 1 - x]
    # The mean number of visits to each state of a walk from the middle.
    resistances = np.cumprod([1, *(down / up)])
    below, above = np.cumsum(resistances)[:-1], np.cumsum(resistances[::-1])[::-1][1:]
    start = size // 2 - 1
    paths = np.minimum(below, below[start]) * np.minimum(above, above[start]) / resistances.sum()
    events = (paths / resistances[1:] * (up + down) / up).sum()
    assert events > 1e15
    assert estimate(model="moran", s=0.1, payoff="0,3;1,2", K=size) == pytest.approx(events, rel=0.3)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@given(
    st.lists(st.sampled_from([-1, 0, 1e-9, 1, 2]), min_size=9, max_size=9),
    st.sampled_from([2, 3]),
    st.sampled_from([0, 1e-9, 1, 1e6]),
    st.sampled_from([1, 3, 1000, 1e7]),
    st.sampled_from([{}, {"model": "moran"}, {"gamma": 0.999, "nu": 1e-9}, {"gamma": 0.5, "period": 1e-7}]),
)
def test_no_game_overflows(entries, species, s, K, setting):
    payoff = np.reshape(entries, (3, 3))[:species, :species]
    with contextlib.suppress(rpsfix.InputError):
        point = parameters_from({"payoff": payoff, "s": s, "K": K, **setting})
        assert math.isfinite(ensemble_seconds(point, 10**9) + path_seconds(point))


def test_a_grid_costs_its_last_time_and_one_run_costs_a_register():
    endless = parameters_from({"s": 1, "r": (1, 1, 1), "epsilon": -0.5, "K": 10_000})
    assert grid_seconds(endless, 100, [1, 100]) < 10 and ensemble_seconds(endless, 1) > 1e30
    assert ensemble_seconds(endless, 8) < 3 * ensemble_seconds(endless, 1)


def test_neither_the_estimate_nor_a_solver_is_in_the_digest_of_an_ensemble():
    modules = reachable_modules("rpsfix.simulation.ensemble")
    assert "rpsfix.simulation.kernel" in modules
    assert not [name for name in modules if any(part in name for part in (".exact", ".cost", ".forecast"))]
