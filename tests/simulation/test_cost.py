"""The estimate of a run's cost, against the solver and against whole ensembles."""

import pytest

import rpsfix
from rpsfix.model.validation import parameters_from
from rpsfix.simulation import cost
from rpsfix.support.cost import Cost, total
from rpsfix.support.digests import reachable_modules

FACTOR = 3
ENDLESS = parameters_from({"s": 1, "r": (1, 1, 1), "epsilon": -0.5, "K": 10_000})


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        {"payoff": "0,3;1,2", "s": 0.3, "K": 40},
        {"payoff": "0,3;1,2", "s": 1, "K": 90, "gamma": 0.8, "nu": 0.3},
        {"payoff": "0,3,3;1,2,2;0,0,0", "s": 0.2, "K": 80},  # hawks and doves outlast a third species
        {"payoff": "-1,0,0;0,-1,0;0,0,-1", "s": 0.5, "model": "moran", "K": 50},
        {"payoff": "2,0,0;0,1,0;0,0,3", "s": 0.1, "K": 500},
    ],
    ids=str,
)
def test_trial_runs_against_a_whole_ensemble(options):
    point = parameters_from(options)
    expected = cost.ensemble_cost(point, 300)
    assert 1 / FACTOR < expected.events / rpsfix.simulate(runs=300, seed=1, **options).events < FACTOR
    assert not expected.open_ended


@pytest.mark.slow
def test_runs_that_do_not_end_give_a_lower_bound():
    assert cost.trial_run(ENDLESS) == Cost(events=cost.MOST_EVENTS, open_ended=True)
    assert cost.ensemble_cost(ENDLESS, 8).seconds < 3 * cost.ensemble_cost(ENDLESS, 1).seconds


@pytest.mark.slow
def test_paths_cost_in_proportion_to_their_last_time():
    """There are 2 K events in a unit of time, times the mean fitness, which is 19/18 here."""
    for time in (1, 1000):
        path = cost.trial_path(ENDLESS, time)
        assert path.events == pytest.approx(2e4 * (19 / 18) ** 2 * time, rel=0.1) and not path.open_ended
    assert cost.grid_cost(ENDLESS, 1, [1e9]).open_ended
    assert cost.grid_cost(ENDLESS, 100, [1, 100]).seconds < 10


@pytest.mark.slow
def test_a_trial_is_remembered_whatever_else_is_in_the_file(tmp_path, monkeypatch):
    point = parameters_from({"s": 0.1, "r": (1, 1, 1), "K": 20})
    monkeypatch.setattr(cost, "cache_folder", lambda name: tmp_path)
    cost._memory.cache_clear()
    first, (path,) = cost.trial_run(point), tmp_path.iterdir()
    path.write_bytes(b'["cut", 1\n\xff\n7' + path.read_bytes())
    cost._memory.cache_clear()
    monkeypatch.setattr("rpsfix.simulation.ensemble.Simulator", None)
    assert cost.trial_run(point) == first
    cost._memory.cache_clear()


def test_a_sample_stands_for_a_large_grid():
    grid = [row * column**2 for row in range(64) for column in range(63)]
    assert total(grid, Cost).seconds == pytest.approx(sum(grid), rel=0.2)
    assert total(grid[64:128], Cost).seconds == sum(grid[64:128])


def test_work_in_turn_adds_up_its_time_but_not_its_memory():
    assert (Cost(1, 50, 7) + Cost(2, 30, 1, open_ended=True)) * 2 == Cost(6, 50, 16, open_ended=True)


def test_neither_the_estimate_nor_a_solver_is_in_the_digest_of_an_ensemble():
    modules = reachable_modules("rpsfix.simulation.ensemble")
    assert "rpsfix.simulation.kernel" in modules
    assert not [name for name in modules if any(part in name for part in (".exact", ".cost"))]
