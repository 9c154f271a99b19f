"""The exponential that all solvers' tails rest on, against a dense one."""

import numpy as np
import pytest
from scipy.linalg import expm

from rpsfix.exact.krylov import evolved, first_group
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.pair import solve as pair
from rpsfix.exact.spectral import solve as spectral
from rpsfix.exact.terms import silent
from rpsfix.model.validation import parameters_from
from verification.corners import truth_of


@pytest.mark.parametrize("states", [1, 5, 100])  # the first two are used up before the first check
def test_a_stiff_generator(states):
    random = np.random.default_rng(states)
    rates = np.diag(10 ** random.uniform(-1, 4, states - 1), 1) + np.diag(random.random(states - 1), -1)
    generator = rates - np.diag(rates.sum(axis=1) + 0.1)
    times, middle = first_group(np.array([1.0, 3.0, 16.0, 17.0]))
    shift, first = 20 / middle, np.c_[random.random((states, 2)), np.zeros(states)]
    stop = shift * np.linalg.inv(shift * np.eye(states) - generator)
    found, error = evolved(stop.dot, first, np.transpose, shift * times, 1e-8, 240, 6, silent)
    truth = np.stack([(expm(time * generator) @ first).T for time in (1, 3, 16)], axis=-1)
    assert error.max() < 1e-8 and np.abs(found - truth).max() < 1e-8


@pytest.mark.slow
def test_many_times_of_many_orders_are_within_the_error():
    options, times = {"payoff": "0,3;1,2", "s": 0.2, "K": 6}, [*range(1, 15), 60]
    truth = truth_of(options).tail(times[::7])["TF"]
    for solver in (lattice, pair, spectral):
        result = solver.solve(parameters_from(options | {"until": 60}), 1e-6, times, silent)
        assert np.abs(np.subtract(result.tail.TF[::7], truth)).max() <= result.error <= 1e-6
