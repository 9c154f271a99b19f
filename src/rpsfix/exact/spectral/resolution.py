"""The resolution to try first, and what a resolution costs.

The numbers in the first guess and in the costs are rules of thumb. No error rests on them: refine.py measures
that, and raises the resolution until it is met.
"""

import math
from typing import NamedTuple

import numpy as np

from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.terms import EDGES

_MAX_BYTES = 4e9
_MAX_INTERIOR_DEGREE, _MAX_EDGE_DEGREE = 560, 8000
_MAX_TABLE = 2e6  # degrees times sizes, in the projection onto the functions of the size

MIDDLE_OVER_LOW = 1.35


class Resolution(NamedTuple):
    degree: int
    functions: int
    """The number of functions of the size, for each level of K."""
    low_share: float = 0.45
    """More functions are tried at this share of the degree, and at MIDDLE_OVER_LOW times that."""


def first_resolution(problem: Problem, tolerance: float) -> Resolution:
    digits = max(3.0, -math.log10(tolerance))
    # A start is resolved once the polynomials see its distance from the boundary, or single individuals.
    nearest = min(count / sum(own[0]) for own in problem.starts for count in own[0] if count)
    by_distance = (5.5 * digits - 1) / math.asin(math.sqrt(nearest))
    by_size = math.sqrt(problem.size * (5.4 + 4.1 * digits))
    unfiltered = math.sqrt(problem.size * (5 + 2.35 * digits)) + 2
    for_start = min((by_distance**-2 + by_size**-2) ** -0.5, unfiltered)
    if problem.every_start:
        for_start = 1.2 * unfiltered
    # Selection makes layers at the boundary, of about 1/s individuals.
    A, environment = problem.coupling, problem.environment
    pairs = ((A[i, i], A[i, j], A[j, i], A[j, j]) for i, j in (EDGES[edge] for edge in problem.edges))
    strength = max(max(abs(b - c) / 2, abs(a - d) / 2, abs(b + c - a - d) / 4) for a, b, c, d in pairs)
    strength *= 1 if problem.equal_bases else 5
    size: float = problem.size
    if not problem.fixed_size:
        # Between the largest K, for slow switching, and the harmonic mean, for fast.
        mixed = 1 / sum(np.divide(environment.shares, environment.capacities))
        nu = sum(environment.leaving_rates) / problem.levels
        size = mixed * (max(environment.capacities) / mixed) ** (1 / (1 + nu))
    for_selection = math.sqrt(size * strength / (1 + 0.14 * strength) * (1.94 * digits - 2.8))
    for_selection *= (1 + size * strength / 300) ** -0.04
    degree = 1.1 * (for_start**4 + for_selection**4) ** 0.25 * (1 if problem.alive == 3 else 1.1)
    return Resolution(min(problem.last_degree, max(16, math.ceil(degree))), _functions(problem, digits))


def _functions(problem: Problem, digits: float) -> int:
    """The smaller the population can get, the more functions of the size it needs."""
    if problem.fixed_size:
        return 1
    process = problem.sizes
    trough = max(7, min(min(process.capacities) * min(process.fitnesses), 1.7 * problem.size))
    with_one = 3.7 + (3.0 if len(set(process.capacities)) > 1 else 4.0) * math.log10(trough / 10)
    return min(8, max(1, math.ceil(1 + (digits - with_one) / math.log10(trough))))


def _work(problem: Problem, functions: int, low_share: float, power: int) -> list[float]:
    """For each system of a trial, the sum of (rows of a block)^power, divided by degree^(power + 1)."""
    middle_share = min(MIDDLE_OVER_LOW * low_share, 1)
    richer = [(functions + 1, middle_share), (functions + 3, low_share)] * (not problem.fixed_size)
    return [
        (problem.levels * count) ** power * share ** (power + 1) / (power + 1)
        for count, share in [(functions, 1.0), *richer]
    ]


def _bytes_by_degree(problem: Problem, functions: int, low_share: float) -> tuple[float, float]:
    """The bytes of the factors of Stage 1 over degree³, and those of the matrices of the size over degree."""
    main, *richer = _work(problem, functions, low_share, 2)
    of_factors = 8 * max(problem.reach, 1) * (main + max(richer, default=0)) * (problem.alive == 3)
    return of_factors, 800 * (problem.alive - 1) * (problem.levels * (functions + 3)) ** 2


def _table_width(problem: Problem, functions: int) -> float:
    nodes = 1 if problem.fixed_size else 50 * (1 + math.log(problem.sizes.largest / problem.sizes.smallest))
    return nodes * problem.levels * (functions + 3) / 4


def affordable_degree(problem: Problem, functions: int, low_share: float) -> int:
    """The highest degree that fits in memory."""
    cubic, linear = _bytes_by_degree(problem, functions, low_share)
    by_tables = min(_MAX_TABLE / _table_width(problem, functions), _MAX_BYTES / linear)
    if problem.alive < 3:
        return int(min(by_tables, _MAX_EDGE_DEGREE))
    return int(min(by_tables, (_MAX_BYTES / cubic) ** (1 / 3), _MAX_INTERIOR_DEGREE))


def bytes_at(problem: Problem, resolution: Resolution) -> float:
    """The peak, with room for one refinement."""
    first, functions, low_share = resolution
    functions += not problem.fixed_size and problem.levels * problem.reach > 1  # the size ranges widely
    degree = min(1.15 * first, affordable_degree(problem, functions, low_share))
    cubic, linear = _bytes_by_degree(problem, functions, low_share)
    tables = 400 * _table_width(problem, functions) * degree
    tables += 8 * degree**3 + 3000 * degree**2 if problem.alive == 3 else 0
    return 1.4 * cubic * degree**3 + linear * degree + tables


def seconds_at(problem: Problem, resolution: Resolution) -> float:
    degree, functions, low_share = resolution
    seconds = 0.002 + degree * (2e-5 if problem.alive < 3 else 2e-4) * (1 if problem.fixed_size else 2)
    if problem.alive == 3:
        blocks = sum(_work(problem, functions, low_share, 3)) * degree**4
        seconds += blocks * (2e-10 if problem.reach == 2 else 1e-10) + 3e-8 * degree**3
    seconds += 3e-9 * degree * (problem.levels * (functions + 3)) ** 3
    if problem.every_start:
        seconds += 1e-8 * degree * problem.size ** (problem.alive - 1)
    return seconds
