"""P(T > t), for stiff chains and for very long times alike.

Stepping through time would take more steps than the process has jumps. Instead, stop the process at
a random time of mean t/10: one linear solve gives where it then is. The laws after a few dozen such
stops span a space that holds the law at time t, and in that space the generator is a small matrix.
This is Arnoldi's method with shift and invert.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.linalg import expm

from rpsfix.exact.lattice.chain import INTERIOR
from rpsfix.exact.lattice.stages import Chain
from rpsfix.results.types import Tail

_WIDEST_RATIO = 20  # of the times that share one space
_STOPS_PER_TIME = 10
_MOST_VECTORS, _VECTORS_PER_CHECK, _TIMES_CHECKED = 160, 4, 12
_FASTEST = 1e5  # jumps within the time t; see `_evolve`
_ROUNDING = 1e-9


def tail_of(chain: Chain, times: Sequence[float]) -> tuple[Tail, float]:
    """The tails of T1 and TF, and their error."""
    starts = [chain.faces[present].start() for present in chain.transient]
    start = np.concatenate([np.zeros(0), *starts])
    interior = len(starts[0]) if chain.has_interior else 0
    found = dict.fromkeys([0.0, *times], np.array([start[:interior].sum(), start.sum()]))
    # Nothing has happened yet at 1e-30, and the rate of stopping would overflow before 1e-308.
    waiting = sorted({time for time in times if time > 1e-30 and start.any()})
    error = 0.0
    while waiting:
        group = [time for time in waiting if time <= _WIDEST_RATIO * waiting[0]]
        unit = math.sqrt(group[0]) * math.sqrt(group[-1]) / _STOPS_PER_TIME
        stop, solver_error = _stopper(chain, 1 / unit)
        values, change = _arnoldi(stop, start, interior, np.array(group) / unit, chain.tolerance)
        found |= zip(group, values, strict=True)
        error, waiting = max(error, change + solver_error()), waiting[len(group) :]
    T1, TF = np.clip([found[time] for time in times], 0, 1).reshape(-1, 2).T
    return Tail(tuple(times), tuple(np.minimum(T1, TF).tolist()), tuple(TF.tolist())), error


def _stopper(chain: Chain, rate: float) -> tuple[Callable[[np.ndarray], np.ndarray], Callable[[], float]]:
    """The map from a law to the law when the process is stopped at this rate, and its error so far."""
    solvers = {present: chain.solver(present, rate) for present in chain.transient}
    ends = np.cumsum([len(chain.faces[present]) for present in solvers])

    def stop(law: np.ndarray) -> np.ndarray:
        times: list[np.ndarray] = []
        for (present, solver), source in zip(solvers.items(), np.split(law, ends[:-1]), strict=True):
            if chain.has_interior and present != INTERIOR:
                source = source + times[0] @ chain.flows[INTERIOR][present]
            times += solver.solve([source])[0]
        return rate * np.concatenate(times)

    return stop, lambda: _STOPS_PER_TIME * max(solver.error for solver in solvers.values())


def _arnoldi(
    stop: Callable[[np.ndarray], np.ndarray],
    start: np.ndarray,
    interior: int,
    times: np.ndarray,
    tolerance: float,
) -> tuple[np.ndarray, float]:
    """A row of both tails for each time (in mean times between stops), and how far they still move."""
    basis = np.empty((_MOST_VECTORS + 1, len(start)))  # takes up memory only as it is filled
    small = np.zeros((_MOST_VECTORS + 1, _MOST_VECTORS))
    sums = np.zeros((_MOST_VECTORS, 2))
    basis[0] = start / np.linalg.norm(start)
    checked = times[np.unique(np.linspace(0, len(times) - 1, _TIMES_CHECKED).astype(int))]
    history, change = [], math.inf

    def tails(size: int, at: np.ndarray) -> np.ndarray:
        return np.array([_evolve(small[:size, :size], time) @ sums[:size] for time in at])

    for size in range(1, _MOST_VECTORS + 1):
        latest = basis[size - 1]
        sums[size - 1] = np.linalg.norm(start) * np.array([latest[:interior].sum(), latest.sum()])
        vector = stop(latest)
        for _ in range(2):  # once leaves it short of orthogonal
            overlaps = basis[:size] @ vector
            vector -= overlaps @ basis[:size]
            small[:size, size - 1] += overlaps
        small[size, size - 1] = np.linalg.norm(vector)
        if np.abs(vector).sum() < 1e-14:  # the space holds all that can happen
            change = 0.0
            break
        basis[size] = vector / small[size, size - 1]
        if size % _VECTORS_PER_CHECK == 0:
            history.append(tails(size, checked))
            if len(history) >= 3:
                change = float(np.ptp(history[-3:], axis=0).max())
                if change < max(tolerance / 3, _ROUNDING):
                    break
    return tails(size, times), change + _ROUNDING


def _evolve(stopped: np.ndarray, time: float) -> np.ndarray:
    """The first column of exp(time × generator), where `stopped` is the inverse of 1 - generator.

    Rates far above 1/time are lost in the rounding of `stopped`, and could come back with either
    sign. So all rates are capped smoothly, and the cap is extrapolated to infinity.
    """
    identity, law = np.eye(len(stopped)), np.zeros(len(stopped))
    for cap, weight in ((_FASTEST, 1 / 3), (2 * _FASTEST, -2), (4 * _FASTEST, 8 / 3)):
        exponent = np.linalg.solve(stopped + time / cap * (identity - stopped), time * (stopped - identity))
        law += weight * expm(exponent)[:, 0]
    return law
