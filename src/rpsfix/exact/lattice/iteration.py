"""The linear systems of the birth-death interior, solved by iteration: it has too many states to remove."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

from rpsfix.exact.lattice.fronts import sojourn
from rpsfix.exact.lattice.jumps import Jumps, Vectors
from rpsfix.exact.terms import Report

_RESTARTS, _ITERATIONS_PER_RESTART = 6, 1200
_ROUGHLY = 0.2


class Iteration:
    """Births and deaths change the parity of N, so only the states of even size need be unknowns.

    That halves both the work of an iteration and their number.
    """

    def __init__(self, jumps: Jumps, exits: np.ndarray, accuracy: float, report: Report) -> None:
        self._accuracy, self._report = accuracy, report
        rates, sizes = jumps.matrix(), jumps.places[0]
        self._odd = odd = np.repeat(sizes % 2 == 1, jumps.levels)
        self._sweeps = int(sizes.max(initial=0)) // 2
        from_odd, from_even = rates[odd][:, ~odd], rates[~odd][:, odd]
        # The mean time in each state of the environment before the next birth or death, and where that leads.
        self._odd_stay = _stay(exits[odd] + from_odd.sum(axis=1), jumps.transitions)
        self._even_stay = _stay(exits[~odd] + from_even.sum(axis=1), jumps.transitions)
        self._from_odd, self._from_even = self._odd_stay @ from_odd, self._even_stay @ from_even
        self._even_leaving = sparse.diags_array((exits + rates.sum(axis=1))[~odd]) - rates[~odd][:, ~odd]

        # The mean time left from each state says how far a residual can grow. A rough bound will do.
        time_left, residual = self._backward(np.ones(len(exits)), _ROUGHLY)
        self.error = 0.0 if residual < 0.5 else math.inf
        self._time_left = time_left / (1 - residual)

    def solve(self, sources: Vectors = (), rewards: Vectors = ()) -> tuple[Vectors, Vectors]:
        """As `Elimination.solve`. It raises `error` to a bound on the error of all that it has returned.

        That is relative for the sum of the times and for what flows out, and absolute for totals.
        """
        if self.error == math.inf:
            return [0 * source for source in sources], [0 * reward for reward in rewards]
        return [self._times(source) for source in sources], [self._totals(reward) for reward in rewards]

    def _times(self, source: np.ndarray) -> np.ndarray:
        if not source.any():
            return source
        odd, mass, time = self._odd, np.abs(source).sum(), np.abs(source) @ self._time_left
        visits, residual = _bicgstab(
            lambda visits: visits - self._from_odd.T @ (self._from_even.T @ visits),
            source[~odd] + source[odd] @ self._from_odd,
            lambda residual: np.abs(residual).sum(),
            float(self._accuracy * time / self._time_left.max()),
            self._report,
        )
        missed = np.abs(residual)
        self.error = max(self.error, missed.sum() / mass, missed @ self._time_left[~odd] / time)
        times = np.empty_like(source)
        times[~odd] = visits @ self._even_stay
        times[odd] = (source[odd] + visits @ self._from_even) @ self._odd_stay
        return times

    def _totals(self, reward: np.ndarray) -> np.ndarray:
        longest = self._time_left.max()
        totals, residual = self._backward(reward, self._accuracy / longest)
        self.error = max(self.error, residual * longest)
        return totals

    def _backward(self, reward: np.ndarray, accuracy: float) -> tuple[np.ndarray, float]:
        """The totals, and the largest reward rate that they leave out: if possible, below `accuracy`."""

        def largest_rate(residual: np.ndarray) -> float:
            return float(np.abs(self._even_leaving @ residual).max(initial=0))

        odd, totals = self._odd, np.empty_like(reward)
        while_odd = self._odd_stay @ reward[odd]
        first_two = self._even_stay @ reward[~odd] + self._from_even @ while_odd
        # Far above K the size only falls. That can defeat the method, but plain sweeps follow it down.
        swept, latest = np.zeros_like(first_two), first_two
        for _ in range(self._sweeps):
            self._report()
            swept, latest = swept + latest, self._from_even @ (self._from_odd @ latest)
        rest, residual = _bicgstab(
            lambda totals: totals - self._from_even @ (self._from_odd @ totals),
            latest,
            largest_rate,
            accuracy,
            self._report,
        )
        totals[~odd] = swept + rest
        totals[odd] = while_odd + self._from_odd @ totals[~odd]
        return totals, largest_rate(residual)


def _bicgstab(
    matrix: Callable[[np.ndarray], np.ndarray],
    target: np.ndarray,
    size_of: Callable[[np.ndarray], float],
    accuracy: float,
    report: Report,
) -> tuple[np.ndarray, np.ndarray]:
    """Van der Vorst's method, restarted for as long as that helps. It returns the solution and its residual.

    SciPy's version takes the first residual as its shadow vector, and with that it breaks down on
    these chains. A random one does not.
    """
    best, best_residual, random = np.zeros_like(target), target, np.random.default_rng(0)
    for _ in range(_RESTARTS):
        if (before := size_of(best_residual)) <= accuracy:
            break
        shadow = random.standard_normal(len(target))
        solution, residual, direction = best.copy(), best_residual.copy(), best_residual
        overlap = shadow @ residual
        for _ in range(_ITERATIONS_PER_RESTART):
            report()
            pushed = matrix(direction)
            stride = overlap / (shadow @ pushed)
            residual -= stride * pushed
            smoothed = matrix(residual)
            damping = (smoothed @ residual) / (smoothed @ smoothed or 1)
            solution += stride * direction + damping * residual
            residual -= damping * smoothed
            if not size_of(residual) > accuracy / 2:
                break
            previous, overlap = overlap, shadow @ residual
            direction = residual + overlap / previous * stride / damping * (direction - damping * pushed)
        residual = target - matrix(solution)  # the running one drifts away from this
        if not size_of(residual) < before / 2:
            break
        best, best_residual = solution, residual
    return best, best_residual


def _stay(ending: np.ndarray, transitions: np.ndarray) -> sparse.csr_array:
    """From each state of the environment, the mean time in each until an event of these rates."""
    by_site = ending.reshape(-1, len(transitions), 1)
    blocks = sojourn(np.tile(transitions, (len(by_site), 1, 1)), by_site)
    positions = np.arange(len(blocks) + 1, dtype=np.int32)
    return sparse.bsr_array((blocks, positions[:-1], positions), shape=(len(ending),) * 2).tocsr()
