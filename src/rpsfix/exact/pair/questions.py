"""What is asked of a system. A chance of winning is the share x_i plus a rest, which is smooth and small."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rpsfix.exact.pair.system import Factors, System
from rpsfix.exact.spectral.polynomials import edge_modes
from rpsfix.exact.spectral.tails import decayed

# The values of `means`, after the two chances of winning.
TF, SWITCHES, TIMED = 2, 3, slice(4, 6)

_WIDEST_RATIO = 16  # of the times that share a shift
_ALL_OVER = 300  # nothing happens after this many times the longest mean time
_MAX_STEPS, _STEPS_PER_CHECK = 160, 8
_STARTS_AT_ONCE = 5000


class Found(NamedTuple):
    values: np.ndarray
    """Entry [filter, value]."""
    rounding: float
    longest: float = 1.0
    """If this has not settled, a slow region is unresolved, and with it the share of the time spent there."""


Question = Callable[[System, int, int], Found]


def means(system: System, degree: int, count: int) -> Found:
    """The chances, TF, the switches, and for each species the time that counts only if it wins."""
    problem, factors = system.problem, Factors(system, degree, count)
    one, start = system.shares.sum(axis=-1), factors.filtered(system.at_start())
    sources = np.stack([system.drift, one, one * problem.transitions.sum(axis=1)[:, None]], axis=-1)
    rest, *times = factors.solve(factors.cut(sources)).T
    rests = np.outer(rest, [1, -1])
    values = start @ np.column_stack([rests, *times, factors.solve(factors.cut(system.shares) + rests)])
    values[:, :2] += problem.first_shares
    longest, rounding = factors.longest()
    return Found(values, rounding, longest)


def every_start(system: System, degree: int, count: int) -> Found:
    """The chance of species 1 from n1 = 1, 2, ... at the initial size. No filter suits all of these."""
    problem, factors = system.problem, Factors(system, degree, count)
    size, shares = problem.process.initial_size, np.array(problem.process.environment.first)[problem.states]
    terms = factors.solve(factors.cut(system.drift)) * factors.cut(system.at(size) * shares[:, None])
    by_degree, chances = terms.reshape(degree - 1, -1).sum(axis=1), []
    for first in np.array_split(np.arange(1.0, size), size // _STARTS_AT_ONCE + 1):
        chances.append(first / size + by_degree @ edge_modes(first, size - first, degree)[2:])
    longest, rounding = factors.longest()
    return Found(np.concatenate(chances)[None], rounding, longest)


def wins_by(times: np.ndarray, tolerance: float, system: System, degree: int, count: int) -> Found:
    """The chance that species 1 has won by each of the ascending times, and then that of species 2."""
    later, parts, error = np.array(times), [], 0.0
    while len(later):
        group, later = np.split(later, [np.searchsorted(later, _WIDEST_RATIO * later[0], "right")])
        shift = 20 / (math.sqrt(group[0]) * math.sqrt(group[-1]))
        factors = None  # so that two are never held at once
        factors = Factors(system, degree, count, shift)
        longest, rounding = factors.longest()
        if group[0] > 2 * _ALL_OVER * longest:
            later = np.full(len(group) + len(later), _ALL_OVER * longest)
            continue
        start, drift = factors.filtered(system.at_start()), factors.cut(system.drift)[:, 0]
        rests, errors = zip(
            *(
                _evolved(factors, shift, -share, sign * drift, start, group, tolerance / 20)
                for share, sign in zip(factors.cut(system.shares).T, (1, -1), strict=True)
            ),
            strict=True,
        )
        parts.append(np.stack(rests, axis=1) + system.problem.first_shares[:, None])
        error = max(sum(errors) + rounding * shift * group[-1], error)
    return Found(np.concatenate(parts, axis=-1).reshape(len(parts[0]), -1), error)


def _evolved(
    factors: Factors,
    shift: float,
    first: np.ndarray,
    source: np.ndarray,
    start: np.ndarray,
    times: np.ndarray,
    tolerance: float,
) -> tuple[np.ndarray, float]:
    """`start` times y at these times, where dy/dt = generator y + source, and its error.

    Arnoldi's iteration on (shift - generator)^-1. A last entry, which stays 1, carries the source.
    """
    basis, projected = np.zeros((_MAX_STEPS, len(first) + 1)), np.zeros((_MAX_STEPS + 1, _MAX_STEPS))
    vector, history = np.append(first, 1), []
    length = norm = np.linalg.norm(vector)
    for step in range(1, _MAX_STEPS + 1):
        basis[step - 1] = vector = vector / (norm if norm > 1e-15 else np.inf)
        vector[:-1] = factors.solve(shift * vector[:-1] + vector[-1] * source)
        for _ in range(2):
            overlaps = basis[:step] @ vector
            vector -= overlaps @ basis[:step]
            projected[:step, step - 1] += overlaps
        projected[step, step - 1] = norm = np.linalg.norm(vector)
        if step % _STEPS_PER_CHECK == 0:
            weights = decayed(projected[None, :step, :step], shift * times)[0]
            history.append(length * start @ basis[:step, :-1].T @ weights)
            error = float(np.abs(np.array(history[-3:]) - history[-1]).max())
            factors.system.problem.report()
            if len(history) >= 3 and error < tolerance:
                break
    return history[-1], error
