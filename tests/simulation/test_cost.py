"""The estimate of a run's cost, against the solver and against whole ensembles."""

import pytest

import rpsfix
from rpsfix.model.validation import parameters_from
from rpsfix.simulation import pilots
from rpsfix.simulation.cost import ensemble_seconds, events_per_run, grid_seconds, is_open_ended, total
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
def test_pilots_against_a_whole_ensemble(options):
    point = parameters_from(options)
    assert (
        1 / FACTOR
        < events_per_run(point) * 300 / rpsfix.simulate(runs=300, seed=1, **options).events
        < FACTOR
    )
    assert not is_open_ended(point)


@pytest.mark.slow
def test_runs_that_do_not_end_give_a_lower_bound():
    assert is_open_ended(ENDLESS) and events_per_run(ENDLESS) == pilots.MOST_EVENTS
    assert ensemble_seconds(ENDLESS, 8) < 3 * ensemble_seconds(ENDLESS, 1)


@pytest.mark.slow
def test_paths_cost_in_proportion_to_their_last_time():
    """There are 2 K events in a unit of time, times the mean fitness, which is 19/18 here."""
    for time in (1, 1000):
        assert pilots.pilot_paths(ENDLESS, time) == (
            pytest.approx(2e4 * (19 / 18) ** 2 * time, rel=0.1),
            False,
        )
    assert is_open_ended(ENDLESS, [1e9]) and grid_seconds(ENDLESS, 100, [1, 100]) < 10


@pytest.mark.slow
def test_a_pilot_is_remembered_whatever_else_is_in_the_file(tmp_path, monkeypatch):
    point = parameters_from({"s": 0.1, "r": (1, 1, 1), "K": 20})
    monkeypatch.setattr(pilots, "cache_folder", lambda name: tmp_path)
    pilots._memory.cache_clear()
    first, (path,) = pilots.pilot(point), tmp_path.iterdir()
    path.write_bytes(b'["cut", 1\n\xff\n7' + path.read_bytes())
    pilots._memory.cache_clear()
    monkeypatch.setattr("rpsfix.simulation.ensemble.Simulator", None)
    assert pilots.pilot(point) == first
    pilots._memory.cache_clear()


def test_a_sample_stands_for_a_large_grid():
    grid = [row * column**2 for row in range(64) for column in range(63)]
    assert total(grid, float) == pytest.approx(sum(grid), rel=0.2) and total(grid[:64], float) == sum(
        grid[:64]
    )


def test_neither_the_estimate_nor_a_solver_is_in_the_digest_of_an_ensemble():
    modules = reachable_modules("rpsfix.simulation.ensemble")
    assert "rpsfix.simulation.kernel" in modules
    assert not [name for name in modules if any(part in name for part in (".exact", ".cost", ".pilots"))]
