"""Diffusion approximations for the mean durations of the two stages (Appendices B, C and E)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel, roots_legendre

from rpsfix.analytics.absorption import absorption_from
from rpsfix.analytics.pdmp import stage2_average
from rpsfix.model.parameters import Triple
from rpsfix.model.switching import Switching

_RADIUS = (1 + 1 / np.sqrt(3)) / (2 * np.sqrt(3))
# Linear-noise estimates with the simplex replaced by a disc; the chemical one has k_i = 1.
CHEMICAL_T1_PER_N = 3 * _RADIUS**2
T1_PER_K = CHEMICAL_T1_PER_N / 2


def _graded_rule() -> tuple[np.ndarray, np.ndarray]:
    """Gauss panels on (0, 1) that shrink towards both ends, where the boundary layers are."""
    borders = np.concatenate([[0.0], 0.5 * 3.0 ** np.arange(-19, 1)])
    nodes, weights = roots_legendre(10)
    half = np.diff(borders)[:, None] / 2
    lower, weights = (borders[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()
    return np.concatenate([lower, 1 - lower]), np.concatenate([weights, weights])


_NODES, _WEIGHTS = _graded_rule()


def absorption_time_from(x: ArrayLike, alpha: float, K: ArrayLike) -> np.ndarray:
    """The solution of G T = -1 for the generator of Eq. (12), through its Green's function."""
    x, K = np.asarray(x, float)[..., None], np.asarray(K, float)[..., None]
    z = alpha * K
    # Below x, y = x u; above it, 1 - y = (1 - x) u. The exponents are never positive.
    y, rest = x * _NODES, (1 - x) * _NODES
    below = x * (1 - x) * exprel(-z * (1 - x)) / exprel(-z) * np.exp(-z * (x - y)) * exprel(-z * y) / (1 - y)
    above = (1 - x) * absorption_from(x, z) * exprel(-z * rest) / (1 - rest)
    return np.asarray(K[..., 0] * ((below + above) @ _WEIGHTS))


def absorption_time_from_uniform(alpha: float, K: ArrayLike) -> np.ndarray:
    """T2 on one edge for P(x̂) = 1: the Green's function integrated over the start as well."""
    K = np.asarray(K, float)
    z, y = alpha * K[..., None], _NODES
    # ∫ T dx = K ∫ w(y) / (y (1 - y)) dy, where w solves the adjoint problem w'' - z w' = -1.
    small = z < 1e-4
    series = y * (1 - y) * (1 / 2 + z * (2 * y - 1) / 12)
    w = np.where(small, series, (absorption_from(1 - y, z) - (1 - y)) / np.where(small, 1, z))
    return np.asarray(K * ((w / (y * (1 - y))) @ _WEIGHTS))


def uniform_absorption_time(s: float, r: Triple, K: float) -> float:
    """T2 for equally likely edges and P(x̂) = 1 (Appendix E.1)."""
    return float(np.mean([absorption_time_from_uniform(s * weight, K) for weight in r]))


def switching_absorption_time(s: float, r: Triple, environment: Switching) -> float:
    """The same under switching (Appendix E.2): T2 at size N, averaged over p*_{nu/alpha_i}."""

    def on_edge(alpha: float) -> float:
        return stage2_average(environment, alpha, lambda size: absorption_time_from_uniform(alpha, size))

    return float(np.mean([on_edge(s * weight) for weight in r]))
