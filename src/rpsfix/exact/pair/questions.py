"""What is asked of a system. A chance of winning is the share x_i plus a rest, which is smooth and small."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rpsfix.exact.krylov import evolved, first_group
from rpsfix.exact.pair.system import Factors, System
from rpsfix.exact.spectral.polynomials import edge_modes

# The values of `means`, after the two chances of winning.
TF, SWITCHES, TIMED = 2, 3, slice(4, 6)

_ALL_OVER = 300  # nothing happens after this many times the longest mean time
_MAX_STEPS, _STEPS_PER_CHECK = 168, 8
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
        group, middle = first_group(later)
        later, shift = later[len(group) :], 20 / middle
        factors = None  # so that two are never held at once
        factors = Factors(system, degree, count, shift)
        longest, rounding = factors.longest()
        if group[0] > 2 * _ALL_OVER * longest:
            later = np.full(len(group) + len(later), _ALL_OVER * longest)
            continue
        rests, errors = _rests(factors, shift, group, tolerance / 20)
        parts.append(rests.swapaxes(0, 1) + system.problem.first_shares[:, None])
        error = max(errors.max(axis=1).sum() + rounding * shift * group[-1], error)
    return Found(np.concatenate(parts, axis=-1).reshape(len(parts[0]), -1), error)


def _rests(
    factors: Factors, shift: float, times: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """They start as minus the shares, and the drift is their source. A last entry, always 1, carries it."""
    system = factors.system
    start, sources = factors.filtered(system.at_start()), factors.cut(system.drift) * [1, -1]

    def stop(columns: np.ndarray) -> np.ndarray:
        return np.vstack([factors.solve(shift * columns[:-1] + columns[-1] * sources), columns[-1]])

    first = np.vstack([-factors.cut(system.shares), [1, 1]])
    limits = tolerance, _MAX_STEPS, _STEPS_PER_CHECK, system.problem.report
    return evolved(stop, first, lambda columns: (start @ columns[:-1]).T, shift * times, *limits)
