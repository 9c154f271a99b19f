"""Weights that fade out the highest degrees.

The series for a start oscillates about its limit, and a smooth fade gains many digits on a sharp cut.
A start next to the boundary has no such oscillation, and does best with no filter.
"""

import functools
import math

import numpy as np

from rpsfix.exact.spectral.polynomials import drift_rates

# How flat a filter is at degree 0 and at the cut. Flatter ones pay off at higher degrees.
_FLATNESS = ((3, 6), (4, 8), (5, 10), (6, 10), (8, 12), (11, 13))


@functools.lru_cache(maxsize=256)
def filters(degree: int) -> np.ndarray:
    """Entry [filter, d], for d up to `degree`. The first filter is none at all."""
    position = drift_rates(degree) / (degree * (degree + 1))
    return np.array([np.ones(degree + 1), *(_fade(position, *flat) for flat in _FLATNESS)])


def _fade(x: np.ndarray, first: int, last: int) -> np.ndarray:
    """The polynomial that falls from 1 as x^first, and reaches 0 as (1 - x)^last."""
    order = first + last - 1
    return np.sum([math.comb(order, j) * x**j * (1 - x) ** (order - j) for j in range(first)], axis=0)


def filtered_sums(terms: np.ndarray, degrees: list[int]) -> np.ndarray:
    """From [d, truncation, column] to [truncation, filter, column]."""
    return np.array([filters(degree) @ terms[: degree + 1, index] for index, degree in enumerate(degrees)])
