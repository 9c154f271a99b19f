"""The modes of the composition. Nothing here depends on the model or on the size N.

With three species, mode (d, k) is the function x1 x2 x3 P_dk(x), for d = 3, 4, ... and k = 0..d-3.
The P_dk are the orthonormal polynomials on the triangle with the weight x1 x2 x3:

    P_dk = P_k(y) (1 - x3)^k R_dk(x3),    y = x1 / (x1 + x2)

With two species, mode d is y (1 - y) P_{d-2}(y), and k is always 0. The value of a mode at the counts
n is its mean over the Dirichlet law with the parameters n. That is a Hahn polynomial, and 0 for d > N.
Arrays are indexed by d and k themselves, and hold zeros where there is no such mode.
"""

import functools

import numpy as np


def drift_rates(top: int) -> np.ndarray:
    """d (d - 1): drift erases a mode of degree d at this rate, over N."""
    degrees = np.arange(top + 1.0)
    return degrees * (degrees - 1)


def size_offsets(degrees: np.ndarray) -> np.ndarray:
    """Multiplying by n_i is multiplying by x_i and by N + offset, for row d and column d - 1, d, d + 1."""
    return np.stack([degrees - 1, 0 * degrees, -degrees], axis=-1)


def _connection(j: np.ndarray, power: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """(c, e) with R_j = c S_j + e S_{j-1}, where R has the weight z (1 - z)^power and S one power more."""
    exists, j = j >= 0, np.maximum(j, 0)
    total = 2 * j + power
    same = np.sqrt((j + power + 1) * (j + power + 2) / ((total + 2) * (total + 3)))
    lower = -np.sqrt(j * (j + 1) / ((total + 1) * (total + 2)))
    return same * exists, lower * exists


def recurrence(j: np.ndarray, power: np.ndarray | float) -> np.ndarray:
    """The coefficients of R_{j-1}, R_j and R_{j+1} in z R_j, along a new last axis."""
    same, lower = _connection(j, power)
    below, above = -lower * _connection(j - 1, power)[0], -same * _connection(j + 1, power)[1]
    return np.stack([below, (1 - same**2 - lower**2) * (j >= 0), above], axis=-1)


@functools.lru_cache(maxsize=16)
def shares(species: int, top: int) -> np.ndarray:
    """Multiplication by x_i. Entry [i, d, k, 1 + u, 1 + v] joins mode (d, k) and mode (d + u, k + v)."""
    d = np.arange(top + 1.0)[:, None]
    k = np.arange(top + 1.0 if species == 3 else 1.0)
    j = d - species - k
    table = np.zeros((species, *j.shape, 3, 3))
    identity = (j >= 0)[..., None] * np.array([0, 1, 0])
    if species == 2:
        table[0, ..., 1] = recurrence(j, 1.0)
        table[1, ..., 1] = identity - table[0, ..., 1]
        return table

    table[2, ..., 1] = recurrence(j, 2 * k + 3)
    table[0, ..., 1] = table[1, ..., 1] = (identity - table[2, ..., 1]) / 2
    # Raising k by one raises the power in the weight of R by two.
    same, lower = _connection(j, 2 * k + 3)
    (same_0, lower_0), (same_1, lower_1) = (_connection(j - back, 2 * k + 4) for back in (0, 1))
    raised = np.stack([lower * lower_1, same * lower_0 + lower * same_1, same * same_0], axis=-1)
    raised *= recurrence(k, 1.0)[:, 2:]
    first = table[0]
    first[..., 2] = raised
    first[1:, 1:, 0, 0], first[:, 1:, 1, 0] = raised[:-1, :-1, 2], raised[:, :-1, 1]
    first[:-1, 1:, 2, 0] = raised[1:, :-1, 0]
    table[1, ..., ::2] = -first[..., ::2]
    return table


def at_zero(j: np.ndarray, power: np.ndarray | float) -> np.ndarray:
    """R_j(0) for the weight z (1 - z)^power."""
    return np.asarray((-1.0) ** j * np.sqrt((j + 1) * (2 * j + power + 2) * (j + power + 1)))


def _hahn_means(
    steps: np.ndarray, seeds: np.ndarray, lowest: int, count: np.ndarray, size: np.ndarray
) -> np.ndarray:
    """Climb the degrees by the recurrence for a product with `count`. Column k starts at d = lowest + k."""
    values = np.zeros((len(steps), *seeds.shape))
    for d in range(lowest, min(len(steps) - 1, int(size.max())) + 1):
        old = slice(d - lowest)
        below, same, above = steps[d - 1, old].T[..., None]
        rest = (count - size * same) * values[d - 1, old] - below * (size - d + 2) * values[d - 2, old]
        values[d, old] = rest / (above * (size + d - 1)) * (d <= size)
        if d - lowest < len(seeds):
            values[d, d - lowest] = seeds[d - lowest]
    return values


def edge_modes(first: np.ndarray, second: np.ndarray, top: int) -> np.ndarray:
    """Entry [d, n] is mode d of two species at the counts first[n] and second[n]."""
    size = np.maximum(first + second, 1.0)
    seeds = np.sqrt(6) * first * second / (size * (size + 1))
    return _hahn_means(shares(2, top)[0, ..., 1], seeds[None], 2, first, size)[:, 0]


def radial_modes(third: np.ndarray, size: int, top: int) -> np.ndarray:
    """Entry [d, k, n] is mode (d, k) at n3 = third[n], divided by edge mode k + 2 at (n1, n2)."""
    k = np.arange(top - 2.0)[:, None]
    rest = size - third + 0.0
    # The mean of x3 (1 - x3)^(k+2).
    moments = third * rest * (rest + 1) / (size * (size + 1.0) * (size + 2))
    moments = moments * np.cumprod(np.where(k > 0, (rest + k + 1) / (size + k + 2), 1), axis=0)
    seeds = at_zero(0 * k, 2 * k + 3) * moments * (k + 2 <= rest)
    return _hahn_means(shares(3, top)[2, ..., 1], seeds, 3, third, np.array(float(size)))


@functools.lru_cache(maxsize=16)
def start_modes(starts: tuple[tuple[int, int, int], ...], top: int) -> np.ndarray:
    """Entry [d, k] is the mean of mode (d, k) over the starts, which all have the same size."""
    n1, n2, n3 = np.array(starts).T
    return np.asarray((radial_modes(n3, sum(starts[0]), top) * edge_modes(n1, n2, top)[2:top]).mean(axis=-1))
