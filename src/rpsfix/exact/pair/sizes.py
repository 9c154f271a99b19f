"""Where the size lingers, a few sizes that stand in for all, and the functions of N on them."""

import math

import numpy as np
from scipy.linalg import solve_banded

from rpsfix.errors import InputError
from rpsfix.exact.pair.modes import rates_per_head
from rpsfix.exact.spectral.sizes import presence
from rpsfix.model.process import Process

LARGEST = 120_000
_NEVER = 1e-24  # the weight of a size or a degree that is left out
_FINELY_SAMPLED = 1500  # beyond this size, `at_one_size` notices rough rates by itself
# Lines of fixed composition, from one individual of species 1 to one of species 2.
_LINES = np.sin(np.linspace(0, np.pi / 2, 9))[:, None] ** 2


def _on_lines(process: Process, state: int, sizes: np.ndarray) -> np.ndarray:
    return rates_per_head(process, state, 1 + _LINES * (sizes - 2), sizes)


def _totals(process: Process, states: list[int], sizes: np.ndarray) -> np.ndarray:
    """Entry [births or deaths, line, size, state], for the whole population."""
    counts = 1 + np.stack([_LINES, 1 - _LINES]) * (sizes - 2)
    return np.stack([(_on_lines(process, state, sizes) * counts).sum(axis=1) for state in states], axis=-1)


def _grid(process: Process, states: list[int]) -> np.ndarray:
    """Sizes closer together than N fluctuates, up to one that is never reached."""
    sizes = np.unique(np.rint((np.arange(7, 5 * math.sqrt(LARGEST)) / 5) ** 2))
    last, log_weight = int(np.searchsorted(sizes, max(process.peak, process.initial_size, 4))), 0.0
    while log_weight > math.log(_NEVER):
        last += 1
        if last >= len(sizes):
            raise InputError("K", f"the polynomials take populations that stay below {LARGEST:,}")
        births, deaths = _totals(process, states, sizes[last : last + 1])
        growth = (births / (deaths + 1e-100)).max() + 1e-100
        log_weight = min(log_weight + (sizes[last] - sizes[last - 1]) * math.log(growth), 0)
    return np.union1d(sizes[: last + 1], [max(sum(start.counts), 2) for start in process.starts])


def sojourns(process: Process, states: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """All sizes, and the rough share of time [state, size] that N spends at each until drift ends it."""
    grid, count = _grid(process, states), len(states)
    births, deaths = _totals(process, states, grid)
    # Jumps between the sizes of the grid, with the same mean and about the same variance.
    widths, gaps = np.gradient(grid)[:, None], np.diff(grid)[:, None]
    spread = np.minimum(births, deaths)
    up = (births - spread + spread / widths)[:, :-1] / gaps
    down = (deaths - spread + spread / widths)[:, 1:] / gaps
    switches = np.array(process.environment.transitions)[np.ix_(states, states)]
    source, times = np.zeros((2, len(grid), count))
    for counts, state, chance in process.starts:
        if state in states:
            source[np.searchsorted(grid, sum(counts)), states.index(state)] += chance
    # Drift ends the stay. Where nothing happens at all, the time is merely very long.
    ending = (births + deaths) / grid[:, None] ** 2 + 1e-14 * switches.max() + 1e-100
    before, after = np.indices(switches.shape)
    for line in range(len(_LINES)):
        bands = np.zeros((2 * count + 1, len(grid), count))
        bands[count + after - before, :, before] = -switches[..., None]
        bands[0, 1:], bands[-1, :-1] = -down[line], -up[line]
        bands[count] = ending[line] - bands.sum(axis=0)
        own = solve_banded((count, count), bands.reshape(len(bands), -1), source.ravel()).reshape(-1, count)
        times += np.abs(own) / (np.abs(own).sum(axis=0) + 1e-300)
    sizes = np.arange(2, grid[-1] + 1)
    weights = np.exp([np.interp(sizes, grid, own) for own in np.log(times / widths + 1e-300).T])
    return sizes, weights / weights.sum(axis=1, keepdims=True)


def few_sizes(
    process: Process, state: int, sizes: np.ndarray, weights: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray, float]:
    """Sizes and weights that give log N the same `count` moments, and their misfit of the rates."""
    sizes, weights = sizes[weights > _NEVER], weights[weights > _NEVER]
    # The smallest sizes lie far apart in log N, and so each stands for itself.
    single, mean, chosen = sizes <= count / 4, weights @ sizes, weights.copy()
    # The highest degrees exist only around a large start, so that needs nodes of its own.
    high = (sizes > 0.6 * process.initial_size) & (process.initial_size > 1.5 * mean)
    for part in (~single & ~high, ~single & high):
        if part.sum() > count:
            chosen[part] = _with_same_moments(np.log(sizes[part]), weights[part], count)
    if chosen.all():
        return sizes, weights, 0.0
    rates = _on_lines(process, state, sizes)
    misfit = mean * np.abs(rates @ ((chosen - weights) * [sizes**0, np.log(sizes / mean)]).T).max()
    for node in np.flatnonzero((chosen > 0) & (chosen != weights) & (sizes < _FINELY_SAMPLED)):
        misfit += chosen[node] * _roughness(process, state, int(sizes[node]))
    return sizes[chosen > 0], chosen[chosen > 0], float(misfit / ((rates @ weights).max() or 1))


def _roughness(process: Process, state: int, size: int) -> float:
    """What the rates do between two whole counts. It sets a size apart from the next, as odd from even."""
    rates = rates_per_head(process, state, np.arange(1, size - 0.9, 0.5), size)
    order = min(32, rates.shape[-1] - 1)
    return float(np.abs(np.diff(rates, order)).sum(axis=-1).max() / 2**order)


def _with_same_moments(points: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """Weights that are 0 at all but `count` of the points, and positive there."""
    total = weights.sum()
    powers = np.tile(np.sqrt(weights / total), (count, 1))
    for k in range(1, count):
        row = (points - points @ weights / total) * powers[k - 1]
        for _ in range(2):
            row -= (powers[:k] @ row) @ powers[:k]
        powers[k] = row / np.linalg.norm(row)
    lengths = np.linalg.norm(powers, axis=0)
    from scipy.optimize import nnls  # slow to import, and few solves get here

    factors, _ = nnls(powers / lengths, np.eye(count)[0], maxiter=100 * count)
    return np.asarray(total * factors * powers[0] / lengths)


def size_functions(sizes: np.ndarray, weights: np.ndarray, degree: int, count: int) -> np.ndarray:
    """Entry [d - 2, a, size]: polynomials in N^(-1/3), orthonormal in the weight of d, or 0 if they run out.

    Those in 1/N do better for logistic growth, but for any other they stall, which would hide their error.
    They are tabulated once for all sizes, as their recurrence would not give the same values twice.
    """
    present = presence(sizes, degree)[2:, None]
    weights, values = present * weights, np.zeros((degree - 1, count, len(sizes)))

    def norms(row: np.ndarray) -> np.ndarray:
        return np.asarray(np.sqrt((weights * row**2).sum(axis=-1, keepdims=True)))

    for a in range(count):
        row = values[:, a - 1, None] / np.cbrt(sizes) if a else np.sign(present)
        least = 1e-6 * norms(row) if a else math.sqrt(_NEVER)
        for _ in range(2):
            row = row - (weights * row) @ values.swapaxes(1, 2) @ values
        values[:, a, None] = row / np.where(norms(row) > least, norms(row), np.inf)
    return values
