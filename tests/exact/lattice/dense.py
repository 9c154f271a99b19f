"""The master equation as one dense matrix, for tiny populations, written without the package's code."""

import itertools

import numpy as np
from scipy.linalg import expm


def dense_solution(model, s, payoff, initial, cutoff, times=(), K=None, gamma=0.0, nu=0.0, delta=0.0):
    fitness = 1 + s * np.array(payoff)
    capacities = [K * (1 - gamma), K * (1 + gamma)] if gamma else [K]
    shares = [(1 - delta) / 2, (1 + delta) / 2] if gamma else [1]
    sizes = [cutoff] if model == "moran" else range(cutoff + 1)
    states = [
        (counts, level)
        for counts in itertools.product(range(cutoff + 1), repeat=len(payoff))
        for level in range(len(capacities))
        if sum(counts) in sizes and np.count_nonzero(counts) > 1
    ]
    index = {state: place for place, state in enumerate(states)}
    generator, winning = np.zeros((len(states),) * 2), np.zeros((len(states), len(payoff)))
    one = np.eye(len(payoff), dtype=int)
    for here, (counts, level) in enumerate(states):
        n, size = np.array(counts), sum(counts)
        births = fitness @ n / size * n
        if model == "moran":
            pairs = itertools.permutations(range(len(n)), 2)
            jumps = [(n + one[i] - one[j], level, births[i] * n[j] / size) for i, j in pairs]
        else:
            jumps = [(n + one[i], level, births[i] * (size < cutoff)) for i in range(len(n))]
            jumps += [(n - one[i], level, n[i] * size / capacities[level]) for i in range(len(n))]
            jumps += [(n, 1 - level, nu * (1 - delta if level else 1 + delta))]
        for after, new_level, rate in jumps:
            generator[here, here] -= rate
            if (tuple(after), new_level) in index:
                generator[here, index[tuple(after), new_level]] += rate
            else:
                winning[here, after.argmax()] += rate

    start = np.array([shares[level] * (counts == tuple(initial)) for counts, level in states])
    three = np.array([np.count_nonzero(counts) == 3 for counts, _ in states])
    sojourn, chances = np.linalg.solve(-generator.T, start), np.linalg.solve(-generator, winning)
    laws = np.array([start @ expm(generator * time) for time in times]).reshape(-1, len(states))
    return {
        "fixation": start @ chances,
        "T1": sojourn @ three,
        "TF": sojourn.sum(),
        "TF_given_winner": sojourn @ chances / (start @ chances),
        "tail": {"T1": laws @ three, "TF": laws.sum(axis=1)},
    }
