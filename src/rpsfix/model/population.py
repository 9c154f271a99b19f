"""How a population starts, and how large it can be expected to grow."""

import itertools
import math

import numpy as np

from rpsfix.model.environment import environment_of
from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.rates import fitness_matrix


def initial_size(parameters: Parameters) -> int:
    """N(0): (1 - gamma²) K rounded half up, unless the counts are given."""
    if parameters.initial is not None:
        return sum(parameters.initial)
    # (1 - 0.9²) 250 is 47.5, but a hair less in floating point.
    return math.floor(round((1 - parameters.gamma**2) * parameters.K, 8) + 0.5)


def possible_starts(parameters: Parameters) -> list[tuple[int, int, int]]:
    """Equally likely initial counts, one per species: the remainder of an even split goes to any of them.

    A game of two species has a third count of 0.
    """
    species = parameters.species_count
    share, remainder = divmod(initial_size(parameters), species)
    starts = [
        parameters.initial or [share + ((i - favoured) % species < remainder) for i in range(species)]
        for favoured in range(species)
    ]
    return [(counts[0], counts[1], sum(counts[2:])) for counts in starts]


def peak_capacity(parameters: Parameters) -> float:
    """An upper bound on the size at which births and deaths balance, from Eq. (33)."""
    if parameters.model != BIRTH_DEATH:
        return parameters.K
    if parameters.payoff is None:
        largest_mean_fitness = 1 + max(0.0, -parameters.epsilon) * max(parameters.gains) / 3
    else:
        largest_mean_fitness = mean_fitness_range(parameters)[1]
    return environment_of(parameters).abundant * largest_mean_fitness


def mean_fitness_range(parameters: Parameters) -> tuple[float, float]:
    """The least and the largest mean fitness of any composition."""
    species, fitness = parameters.species_count, fitness_matrix(parameters)
    form = (fitness + fitness.T) / 2
    # A quadratic form is extreme at a corner, or where it is stationary along an edge or inside.
    candidates = list(np.eye(3)[:species])
    for i, j in itertools.combinations(range(species), 2):
        shares = np.zeros(3)
        shares[[i, j]] = form[j, j] - form[i, j], form[i, i] - form[i, j]
        candidates.append(shares)
    if species == 3:
        candidates.append(np.cross(form[0] - form[1], form[0] - form[2]))
    compositions = [x / x.sum() for x in candidates if x.any() and (x.min() >= 0 or x.max() <= 0)]
    values = [float(x @ form @ x) for x in compositions]
    return min(values), max(values)
