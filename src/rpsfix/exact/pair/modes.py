"""What births and deaths do to the modes U_d of `spectral/polynomials.py`, at one size N."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from rpsfix.errors import InputError
from rpsfix.exact.spectral.sizes import presence
from rpsfix.model.process import Process

_SPARE_NODES = 12
_NEGLIGIBLE = 1e-14  # a coefficient of a rate, as a share of the largest rate


def rates_per_head(process: Process, state: int, first: np.ndarray, sizes: np.ndarray | int) -> np.ndarray:
    """Entry [birth or death, species, ...], with `first` of species 1. Counts need not be whole."""
    counts = np.stack(np.broadcast_arrays(first, sizes - first, 0.0))
    rows = counts.reshape(3, -1).T
    try:
        totals = process.check_rates(rows, state)
    except InputError as fault:
        cause = f"the polynomials need valid rates at all sizes, but {fault.cause}"
        raise InputError(fault.key, cause) from None
    return np.asarray(totals.reshape(2, *counts.shape)[:, :2] / counts[:2])


class AtOneSize(NamedTuple):
    """Row d - 2 is the projection onto U_d, with the weight N / (n1 n2)."""

    bands: np.ndarray
    """[term, d, reach + d' - d]: the generator on p(N) U_d', as the factors of three terms:
    p(N + 1) - p(N), p(N - 1) - p(N) and p(N). Taken apart so, no large rates cancel."""
    drift: np.ndarray
    """The mean rate of change of x1."""
    misfit: float
    """The part of the rates that this misses, relative to the largest."""


def at_one_size(process: Process, state: int, size: int, degree: int) -> AtOneSize:
    # Multiplying by n1 is tridiagonal in the modes. Its eigenvectors are their values at Gauss's nodes.
    top = min(size, degree + _SPARE_NODES)
    d = np.arange(1.0, top + 2)
    steps = np.sqrt((d**2 - 1) / (4 * d**2 - 1)) / 2  # x1 joins d and d + 1 by this
    offsets, vectors = eigh_tridiagonal(np.zeros(top - 1), steps[1:-2] * np.sqrt(size**2 - d[1:-2] ** 2))
    first, whole = np.clip(size / 2 + offsets, 1, size - 1), np.arange(1.0, size)
    sampled = rates_per_head(process, state, np.concatenate([first, whole]), size)
    (b1, b2), (d1, d2) = rates = sampled[..., : len(first)]
    reach, misfit = _reach(rates, vectors, sampled[..., len(first) :])

    count = min(size + 1, degree) - 1  # a birth leads to the degree N + 1
    padded = np.pad(np.sqrt(presence(np.array(size), top)[2:, None]) * vectors, [(1, 2), (0, 0)])
    modes, d = padded[1 : count + 1], d[1 : count + 1, None]
    lower = (d - 1) * steps[:count, None] * padded[:count]
    higher = d * steps[1 : count + 1, None] * padded[2 : count + 2]
    # n1 (U(n + e1) - U(n)) is lower - higher, and that of species 2 its negative. Likewise for deaths,
    # but there both species share a part that is the genetic drift.
    by_drift = d * (d - 1) * modes * (d1 + d2) / 2
    by_death = ((size + d) * higher - (size - d + 1) * lower) * (d1 - d2) - by_drift
    born, dying = (b1 - b2) * (lower - higher), by_death / (size - 1)
    births, deaths = (own * first + other * (size - first) for own, other in rates)
    terms = np.stack([births * modes + born, deaths * modes + dying, born + dying])
    matrices = np.pad(modes @ terms.swapaxes(1, 2), [(0, 0), (0, 0), (reach, reach)])
    rows = np.arange(count)[:, None]
    # x1 changes at this times n1 n2 / (N (N + 1)), which is U_2 / √6.
    selection = b1 - b2 - (d1 - d2) * (size + 1) / (size - 1)
    drift = modes @ (selection * modes[0]) / np.sqrt(6)
    return AtOneSize(matrices[:, rows, rows + np.arange(2 * reach + 1)], drift, misfit)


def _reach(rates: np.ndarray, vectors: np.ndarray, at_whole_counts: np.ndarray) -> tuple[int, float]:
    """How far the rates move d, and their misfit. The whole counts show what lies between the nodes."""
    size, largest = at_whole_counts.shape[-1] + 1, at_whole_counts.max() or 1.0
    rates, centre = rates / largest, at_whole_counts[..., size // 2 - 1, None] / largest
    coefficients = ((rates - centre) * vectors[0]) @ vectors.T
    needed = np.flatnonzero(np.abs(coefficients).max(axis=(0, 1)) > _NEGLIGIBLE).max(initial=0) + 1
    n1 = np.arange(1.0, size)
    shapes = np.stack([np.ones(size - 1), n1 - size / 2])[: len(vectors)] * np.sqrt(n1 * (size - n1))
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
    coefficients[..., :2] -= ((at_whole_counts / largest - centre) * shapes[0]) @ shapes.T
    coefficients[..., 2:needed] = 0
    return int(needed), float(np.abs(coefficients).max())
