"""What each model does to the modes, as small matrices over the functions of the size.

Selection multiplies by two shares in turn, so it takes row d to column d + u + v by two steps u and v
of -1, 0 or 1. The part that depends on the model is `hops[d, 2 + u + v, 1 + u]`.
"""

from typing import NamedTuple

import numpy as np

from rpsfix.exact.spectral.blocks import REACH
from rpsfix.exact.spectral.polynomials import drift_rates, size_offsets


class Rates(NamedTuple):
    """Each array starts with the degree d, and ends with one or two axes over the functions of the size."""

    neutral: np.ndarray
    """The generator without selection, which keeps d and k."""
    hops: np.ndarray
    loss: np.ndarray
    """[d, d']: the death of a last individual, which leads from degree d to degree d' on an edge."""
    last_death: np.ndarray
    """The same for a death that leads from an edge to a corner."""
    in_level: np.ndarray
    """[level, function]: the function that is 1 in this level of K. It is the same for each d."""
    start: np.ndarray
    """The functions at N(0), times the probability of their level."""


def hop_offsets(top: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """For [d, 2 + u + v, 1 + u]: the offsets of N in the two steps, and d (d - 1) after each."""
    d = np.arange(top + 1.0)[:, None, None]
    total, u = np.arange(-REACH, REACH + 1)[:, None], np.arange(-1, 2)
    middle, last = d + u, d + total
    second = np.choose(np.clip(total - u, -1, 1) + 1, np.moveaxis(size_offsets(middle), -1, 0))
    return size_offsets(d[..., 0]), second, middle * (middle - 1), last * (last - 1)


def _fixed_size(neutral: np.ndarray, hops: np.ndarray) -> Rates:
    count = len(neutral)
    loss = np.broadcast_to(1.0, (count, count, 1, 1))
    ones = np.ones((count, 1))
    return Rates(neutral[:, None, None], hops[..., None, None], loss, ones, ones[:1], ones)


def moran_rates(N: int, top: int) -> Rates:
    first, second, _, last = hop_offsets(top)
    return _fixed_size(-drift_rates(top) / N, -(N + first) * (last + (N + 1) * second) / N**2)


def chemical_rates(N: int, top: int) -> Rates:
    first, second, middle, last = hop_offsets(top)
    hops = N * (1 + middle - last - first - second) + (middle - last - first) * second - last
    return _fixed_size(np.zeros(top + 1), hops / N)
