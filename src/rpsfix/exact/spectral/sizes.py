"""The few functions of N that stand in for all sizes: polynomials in 1/N, for each degree and level of K."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_banded

_FLOOR = 1e-30
_SPARE_SIZES = 24  # so that even the highest degree has sizes enough for its polynomials


@dataclass(frozen=True)
class SizeProcess:
    """All that the functions of N depend on. Points that differ only in their game share it."""

    capacities: tuple[float, ...]
    transitions: tuple[tuple[float, ...], ...]
    first: tuple[float, ...]
    starts: tuple[int, ...]
    """N(0) in each level of K, whose probabilities at t = 0 are `first`."""
    fitnesses: tuple[float, ...]
    """Mean fitnesses across the range that the game allows."""

    @property
    def largest(self) -> int:
        """No size beyond this is visited, and so no degree beyond it matters."""
        peak = max(self.capacities) * max(self.fitnesses)
        return math.ceil(max(peak + 9 * math.sqrt(peak), max(self.starts) + 4) + 12)

    @property
    def smallest(self) -> int:
        trough = min(min(self.capacities) * min(self.fitnesses), *self.starts)
        return max(2, math.floor(trough - 9 * math.sqrt(trough)))


def sojourn_times(process: SizeProcess) -> tuple[np.ndarray, np.ndarray]:
    """The sizes, and the time [level, size] that N spends at each until drift, at the rate 2/N, ends it."""
    sizes = np.arange(process.smallest, process.largest + _SPARE_SIZES + 1.0)
    levels = len(process.capacities)
    deaths = ((sizes**2 * (sizes > sizes[0]))[:, None] / process.capacities).ravel()
    transitions = np.array(process.transitions)
    switches = np.tile(transitions.sum(axis=1), len(sizes))
    source = ((sizes[:, None] == np.maximum(process.starts, 2)) * process.first).ravel()
    times = np.zeros(len(source))
    for fitness in process.fitnesses:
        births = np.repeat(fitness * sizes * (sizes < sizes[-1]), levels)
        bands = np.zeros((2 * levels + 1, len(source)))
        bands[0], bands[-1] = -deaths, -births
        bands[levels] = births + deaths + switches + np.repeat(2 / sizes, levels)
        for old, new in np.argwhere(transitions):
            bands[levels + new - old, old::levels] = -transitions[old, new]
        times += np.abs(solve_banded((levels, levels), bands, source, check_finite=False))
    by_level = times.reshape(-1, levels).T
    return sizes, by_level / np.maximum(by_level.sum(axis=1, keepdims=True), 1e-300) + _FLOOR


def coarse_nodes(
    process: SizeProcess, sizes: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Fewer nodes for the same weights: two for each bin of sizes, with its mean and variance."""
    if len(sizes) < 200:
        return np.broadcast_to(sizes, weights.shape), weights
    single = sizes < 40
    # Where N lingers, a bin is as wide as its fluctuations. Where N only passes through, it may be wider.
    peaks = np.outer(process.capacities, process.fitnesses).ravel()
    distances = functools.reduce(np.minimum, (np.abs(sizes - peak) for peak in peaks))
    widths = np.maximum(np.sqrt(sizes), np.minimum(sizes / 20, distances / 6))
    bins = np.floor(np.cumsum(1 / widths[~single]))
    firsts = np.flatnonzero(np.diff(bins, prepend=-1))
    centres = sizes[~single][firsts]
    offsets = sizes[~single] - np.repeat(centres, np.diff(firsts, append=len(bins)))
    mass, first, second = (np.add.reduceat(weights[:, ~single] * offsets**n, firsts, 1) for n in range(3))
    mean = first / mass
    spread = np.sqrt(np.maximum(second / mass - mean**2, 0))
    kept = np.broadcast_to(sizes[single], (len(weights), int(single.sum())))
    nodes = np.hstack([kept, centres + mean - spread, centres + mean + spread])
    return nodes, np.hstack([weights[:, single], mass / 2, mass / 2])


def last_degree(size: int) -> int:
    """At this size, no higher degree exists or has a weight that double precision could see."""
    return min(size, math.ceil(7 * math.sqrt(size)) + 12)


def presence(sizes: np.ndarray, top: int) -> np.ndarray:
    """Entry [d, ...] is N! (N-1)! / ((N-d)! (N+d-1)!), the weight of degree d at size N."""
    below = np.arange(top + 0.0).reshape(-1, *[1] * sizes.ndim)
    factors = np.maximum((sizes - below) / (sizes + below), 0)
    return np.concatenate([np.ones((1, *sizes.shape)), np.cumprod(factors, axis=0)])


class SizePolynomials:
    """For each degree and level, the first `count` polynomials in 1/N that are orthonormal in its weight.

    `nodes` and `weights` are [level, node]. `tests[d, level, a, node]` projects onto polynomial a.
    """

    def __init__(self, nodes: np.ndarray, weights: np.ndarray, top: int, count: int) -> None:
        # Tables may run past the last degree that has any weight. Those rows are never used.
        self._degrees = np.minimum(np.arange(top + 1), last_degree(int(nodes.max()) - _SPARE_SIZES))
        weights = presence(nodes, top)[self._degrees] * weights
        self.nodes, self._totals = nodes, weights.sum(axis=-1, keepdims=True)
        weights /= self._totals
        self._steps: list[tuple[np.ndarray, np.ndarray]] = []
        values, before = [np.ones_like(weights)], np.zeros(1)
        for _ in range(count - 1):
            centre = (weights * values[-1] ** 2 / nodes).sum(axis=-1, keepdims=True)
            following = (1 / nodes - centre) * values[-1] - before
            norm = np.sqrt((weights * following**2).sum(axis=-1, keepdims=True))
            before = norm * values[-1]
            values.append(following / norm)
            self._steps.append((centre, norm))
        self.values = np.stack(values, axis=2)
        self.tests = self.values * weights[:, :, None]

    def tests_at(self, sizes: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """`tests`, for other nodes that carry the same weights."""
        weights = presence(sizes, len(self._degrees) - 1)[self._degrees] * weights / self._totals
        return np.asarray(self.at(sizes) * weights[:, :, None])

    def at(self, sizes: np.ndarray, levels: slice | list[int] = slice(None)) -> np.ndarray:
        """Entry [d, level, a, n] is polynomial a at sizes[level, n], for all levels or the chosen ones."""
        values = np.ones((len(self.values), len(sizes), self.values.shape[2], sizes.shape[-1]))
        before = np.zeros(1)
        for a, (centre, norm) in enumerate(self._steps):
            following = (1 / sizes - centre[:, levels]) * values[:, :, a] - before
            values[:, :, a + 1] = following / norm[:, levels]
            before = norm[:, levels] * values[:, :, a]
        return values
