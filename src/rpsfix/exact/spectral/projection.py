"""The birth-death model, Eq. (6), projected onto the polynomials in 1/N."""

import functools

import numpy as np

from rpsfix.exact.spectral.blocks import REACH, SPAN
from rpsfix.exact.spectral.polynomials import drift_rates
from rpsfix.exact.spectral.rates import Rates, hop_offsets
from rpsfix.exact.spectral.sizes import SizePolynomials, SizeProcess, coarse_nodes, sojourn_times

_USUAL_COUNT = 4


class Projection:
    """The matrices [..., level, a, c] of each level of K. `inner` is the top degree of Stage 1."""

    def __init__(self, process: SizeProcess, basis: SizePolynomials, inner: int) -> None:
        tests, here = basis.tests, basis.values
        degrees, levels, count, _ = here.shape
        N, K = basis.nodes[:, None], np.array(process.capacities)[:, None, None]
        rise, below = basis.at(basis.nodes + 1) - here, basis.at(basis.nodes - 1)
        dying = N / (K * (N - 1)) * tests

        self._neutral = _project(tests, N * rise + N**2 / K * (below - here))
        self._neutral -= drift_rates(degrees - 1)[:, None, None, None] * _project(dying, below)
        self._leaving = np.array(process.leaving_rates)
        self._switched = _project(tests, basis.at(basis.nodes[::-1])[:, ::-1]) if levels == 2 else None

        # Selection turns p into (N + first) (p(N + 1) - p(N) - second p(N) / N).
        terms = np.concatenate([N * rise, rise, here, here / N], axis=2)
        parts = np.zeros((degrees, SPAN, levels, count, 4 * count))
        for shift in range(-REACH, REACH + 1):
            rows = slice(max(0, -shift), degrees - max(0, shift))
            parts[rows, REACH + shift] = _project(tests[rows], terms[rows.start + shift : rows.stop + shift])
        first, second = (offset[..., None, None, None] for offset in hop_offsets(degrees - 1)[:2])
        rising, risen, kept, divided = np.split(parts[:, :, None], 4, axis=-1)
        self._hops = rising + first * risen - second * (kept + first * divided)

        stacked = (
            part[: inner + 1].swapaxes(0, 1).reshape(levels, -1, N.shape[-1]) for part in (dying, below)
        )
        self._loss = _project(*stacked).reshape(levels, inner + 1, count, -1, count).transpose(1, 3, 0, 2, 4)
        self._last_death = dying.sum(axis=-1)
        at_start = basis.at(np.full((levels, 1), process.start))[..., 0]
        self._start = at_start * np.array(process.shares)[:, None]

    def rates(self, count: int) -> Rates:
        """For the first `count` polynomials."""
        neutral, hops, loss = (_by_level(part, count) for part in (self._neutral, self._hops, self._loss))
        start, last_death = (
            part[..., :count].reshape(len(neutral), -1).copy() for part in (self._start, self._last_death)
        )
        identity = np.eye(neutral.shape[-1])
        in_level = identity[::count].copy()
        if self._switched is not None:
            switches = np.roll(_by_level(self._switched, count), count, axis=-1) - identity
            switches *= np.repeat(self._leaving, count)[:, None]
            # Function 0 becomes the constant across both levels, which switching leaves exactly as it is.
            # Else the rounding of a large nu would swamp the slow rates.
            for columns in (neutral, hops, loss, start):
                columns[..., 0] += columns[..., count]
            switches[..., 0] = 0
            neutral += switches
            for rows in (neutral, hops, loss, last_death.T, in_level.T):
                share_the_constant(rows)
        return Rates(neutral, hops, loss, last_death, in_level, start)


def share_the_constant(rows: np.ndarray) -> None:
    """Restate coefficients [..., function, :] of two levels, in place, for a function 0 that is 1 in both."""
    rows[..., rows.shape[-2] // 2, :] -= rows[..., 0, :]


def _project(tests: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.asarray(tests @ values.swapaxes(-1, -2))


def _by_level(blocks: np.ndarray, count: int) -> np.ndarray:
    """Block-diagonal matrices, from the leading corner of each level's block."""
    *outer, levels, _, _ = blocks.shape
    matrices = np.zeros((*outer, levels * count, levels * count))
    for level in range(levels):
        own = slice(level * count, (level + 1) * count)
        matrices[..., own, own] = blocks[..., level, :count, :count]
    return matrices


@functools.lru_cache(maxsize=64)
def size_nodes(process: SizeProcess) -> tuple[np.ndarray, np.ndarray]:
    return coarse_nodes(process, *sojourn_times(process))


@functools.lru_cache(maxsize=3)
def _projection(process: SizeProcess, count: int, top: int, inner: int) -> Projection:
    return Projection(process, SizePolynomials(*size_nodes(process), top, count), inner)


@functools.lru_cache(maxsize=6)
def birth_death_rates(process: SizeProcess, count: int, top: int, inner: int) -> Rates:
    """More polynomials only add rows and columns, so one projection serves all the usual counts."""
    return _projection(process, max(count, _USUAL_COUNT), top, inner).rates(count)
