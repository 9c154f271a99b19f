"""The stated baseline: the direct method, one run at a time, compiled, with nothing to record."""

import math
import time

import numba
import numpy as np

from rpsfix.model.game import reaction_rates
from rpsfix.model.process import process_of
from rpsfix.model.switching import switching_of

linear_rates = numba.njit(reaction_rates, error_model="numpy", inline="always")


@numba.njit(error_model="numpy", inline="always")
def relative_rates(s, n1, n2, n3, K):
    """A slow strain with relative fitness, written out by hand."""
    size = n1 + n2
    per_fitness, crowding = size / ((1 - s) * n1 + n2), size / K
    return (1 - s) * n1 * per_fitness, n2 * per_fitness, 0.0, crowding * n1, crowding * n2, 0.0


@numba.njit(error_model="numpy")
def count_events(rates_at, rules, changes, start, capacities, nu, half_period, runs, generator):
    events = 0
    for _ in range(runs):
        n1, n2, n3 = start
        state = int(generator.random() < 0.5)
        now, next_switch = 0.0, half_period * (1 - generator.random())
        while (n1 > 0) + (n2 > 0) + (n3 > 0) > 1:
            a, b, c, d, e, f = rates_at(rules, n1, n2, n3, capacities[state])
            sums = a, a + b, a + b + c, a + b + c + d, a + b + c + d + e, a + b + c + d + e + f
            now -= math.log(1 - generator.random()) / (sums[5] + nu)
            target, channel = generator.random() * (sums[5] + nu), 0
            for cumulative in sums:
                channel += target >= cumulative
            if now >= next_switch:
                now, next_switch, channel = next_switch, next_switch + half_period, 6
            if channel == 6:
                state = 1 - state
            else:
                n1, n2, n3 = n1 + changes[channel, 0], n2 + changes[channel, 1], n3 + changes[channel, 2]
            events += 1
    return events


def scalar_speed(parameters, runs):
    process, environment = process_of(parameters), switching_of(parameters)
    model = (
        *(
            (linear_rates, process.game.rules(process.fixed_size))
            if process.game
            else (relative_rates, parameters.s)
        ),
        process.changes,
        process.initial_counts[0][0],
        environment.capacities,
        parameters.nu,
        environment.phase_lengths[0],
    )
    count_events(*model, 0, np.random.default_rng(0))  # compiles
    started = time.perf_counter()
    return count_events(*model, runs, np.random.default_rng(0)) / (time.perf_counter() - started)
