"""What the reactions do to the modes, as small matrices over the functions of the size.

A selection term holds two shares, x_i x_j. Multiplying by a share moves the degree d by a step of -1, 0 or 1,
so the term joins d to d + u + v, for steps u and v. Each such route is a product of two numbers. One comes
from the game and the polynomials (generator.py), and the other, `hops`, from the kind of reaction and N.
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
    """[d, 2 + u + v, 1 + u]: the weight of each route."""
    loss: np.ndarray
    """[d, d']: the death of a last individual, which leads from degree d to degree d' on an edge."""
    last_death: np.ndarray
    """The same for a death that leads from an edge to a corner."""
    in_level: np.ndarray
    """[level, function]: the function that is 1 in this level of K. It is the same for each d."""
    start: np.ndarray
    """[level, d, function]: the functions at the start in this level, times its probability."""


def hop_offsets(top: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Four numbers for each route, indexed like `hops`.

    A count n_i acts as the share x_i times N plus an offset that depends on the step (`size_offsets`).
    The first two are the offsets of the steps u and v. The others are drift's d (d - 1) after each step.
    """
    d = np.arange(top + 1.0)[:, None, None]
    total, u = np.arange(-REACH, REACH + 1)[:, None], np.arange(-1, 2)
    middle, last = d + u, d + total
    second = np.choose(np.clip(total - u, -1, 1) + 1, np.moveaxis(size_offsets(middle), -1, 0))
    return size_offsets(d[..., 0]), second, middle * (middle - 1), last * (last - 1)


def _fixed_size(neutral: np.ndarray, hops: np.ndarray) -> Rates:
    count = len(neutral)
    loss = np.broadcast_to(1.0, (count, count, 1, 1))
    ones = np.ones((count, 1))
    return Rates(neutral[:, None, None], hops[..., None, None], loss, ones, ones[:1], ones[None])


def rates_by_fitness(N: int, top: int) -> Rates:
    """i replaces j at (1 + (A x)_i) n_i n_j / N, as in Appendix A.2."""
    first, second, _, last = hop_offsets(top)
    return _fixed_size(-drift_rates(top) / N, -(N + first) * (last + (N + 1) * second) / N**2)


def rates_by_pair(N: int, top: int) -> Rates:
    """i replaces j at base_ij n_i n_j / N, as in Appendix A.3."""
    first, second, middle, last = hop_offsets(top)
    hops = N * (1 + middle - last - first - second) + (middle - last - first) * second - last
    return _fixed_size(np.zeros(top + 1), hops / N)
