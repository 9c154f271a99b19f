"""Sample paths, and many runs at given times."""

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm

from rpsfix import InputError
from rpsfix.model.validation import parameters_from
from rpsfix.simulation.paths import path_to_fixation, paths_on_grid
from rpsfix.simulation.reference import Run
from tests.simulation.solved import LIMIT, MUTANT, SWITCHING_GAME, tail_score

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("case", [SWITCHING_GAME, MUTANT], ids=["birth-death", "moran"])
def test_species_are_lost_on_the_grid_as_the_solved_tails_say(case):
    point, tail = parameters_from(case["options"]), case["tail"]
    paths = paths_on_grid(point, 0, 100_000, tail["times"])
    species_left = (paths.filter(regex=r"N\d") > 0).sum(axis=1).to_numpy().reshape(100_000, -1)
    for name in tail.keys() - {"times"}:
        found = (species_left > {"T1": 2, "TF": 1}[name]).mean(axis=0)
        assert tail_score(found, tail[name], 100_000) < LIMIT
    slower = paths_on_grid(point, 0, 100_000, 0.95 * np.array(tail["times"]))
    found = ((slower.filter(regex=r"N\d") > 0).sum(axis=1) > 1).groupby(slower.time).mean()
    assert tail_score(found, tail["TF"], 100_000) > LIMIT


@pytest.mark.parametrize("clock", [{"nu": 0.4}, {"period": 5}], ids=str)
def test_size_and_capacity_go_on_past_fixation_and_extinction(clock):
    point = parameters_from(
        {"s": 0, "payoff": "0,0;0,0", "K_minus": 1, "K_plus": 4, "delta": 0.5, "initial": (2, 1), **clock}
    )
    paths = paths_on_grid(point, 0, 40_000, [0, 3, 60, 61, 65])
    size, K = (paths[name].to_numpy().reshape(-1, 5) for name in ("N", "K"))
    assert (size[:, 0] == 3).all() and (size[:, 2] == 0).mean() > 0.9
    assert tail_score((K == 4).mean(axis=0), [0.75] * 5, 40_000) < LIMIT
    if "period" in clock:
        assert (K[:, 2] == K[:, 4]).all() and tail_score([(K[:, 2] != K[:, 3]).mean()], [0.4], 40_000) < LIMIT
        return
    assert tail_score([(K[:, 2] != K[:, 3]).mean()], [0.375 * (1 - np.exp(-0.8))], 40_000) < LIMIT
    # Without selection (K, N) is a small Markov chain.
    n = np.arange(30.0)
    rates = np.kron([[0, 0.6], [0.2, 0]], np.eye(30)) + np.kron(np.eye(2), np.diag(n[:-1], 1))
    rates += np.kron(np.diag([1, 1 / 4]), np.diag(n[1:] ** 2, -1))
    law = np.kron([0.25, 0.75], n == 3) @ expm(3 * (rates - np.diag(rates.sum(axis=1))))
    assert tail_score(np.bincount(size[:, 1])[:9] / 40_000, (law[:30] + law[30:])[:9], 40_000) < LIMIT


def test_a_run_depends_neither_on_the_grid_nor_on_threads_nor_on_other_runs():
    point = parameters_from(SWITCHING_GAME["options"])
    fine = paths_on_grid(point, 5, 70, np.arange(401) / 8, threads=3)
    coarse = paths_on_grid(point, 5, 37, [2, 50])
    assert list(coarse) == ["run", "time", "N1", "N2", "N3", "N", "K"]
    pd.testing.assert_frame_equal(coarse, fine.query("run < 37 and time in (2, 50)").reset_index(drop=True))
    assert not coarse.equals(paths_on_grid(point, 6, 37, [2, 50]))


def test_the_last_time_bounds_a_run_that_would_never_fix():
    point = parameters_from({"model": "moran", "s": 1, "payoff": "0,3;1,2", "K": 2000})
    # Late enough for a single float32 clock to stall.
    paths = paths_on_grid(point, 0, 3, [0, 20_000])
    assert list(paths) == ["run", "time", "N1", "N2", "N", "K"]
    assert paths.N1.between(800, 1200).all() and paths.N1.nunique() > 2


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match=r"runs.*limit"):
        paths_on_grid(parameters_from(MUTANT["options"]), 0, 10**9, [1])


def test_a_path_of_two_species_has_no_third():
    path = path_to_fixation(Run(parameters_from(MUTANT["options"]), 0), 50)
    assert list(path) == ["time", "N1", "N2", "N", "K"]
    assert path.N1.iloc[0] == 1 and path.N1.iloc[-1] in (0, 50) and path.N1.iloc[:-1].between(1, 49).all()
