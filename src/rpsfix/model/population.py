"""How a population starts, and how large it can be expected to grow."""

import math

from rpsfix.model.environment import environment_of
from rpsfix.model.parameters import BIRTH_DEATH, Parameters


def initial_size(parameters: Parameters) -> int:
    """N(0): (1 - gamma²) K rounded half up, unless the counts are given."""
    if parameters.initial is not None:
        return sum(parameters.initial)
    # (1 - 0.9²) 250 is 47.5, but a hair less in floating point.
    return math.floor(round((1 - parameters.gamma**2) * parameters.K, 8) + 0.5)


def possible_starts(parameters: Parameters) -> list[tuple[int, int, int]]:
    """Three equally likely initial counts: the remainder of an even split goes to any species."""
    if parameters.initial is not None:
        return [parameters.initial] * 3
    share, remainder = divmod(initial_size(parameters), 3)
    a, b, c = (share + (species < remainder) for species in range(3))
    return [(a, b, c), (c, a, b), (b, c, a)]


def peak_capacity(parameters: Parameters) -> float:
    """An upper bound on the size at which births and deaths balance, from Eq. (33)."""
    if parameters.model != BIRTH_DEATH:
        return parameters.K
    largest_mean_fitness = 1 + max(0.0, -parameters.epsilon) * max(parameters.gains) / 3
    return environment_of(parameters).abundant * largest_mean_fitness
