"""The population size without demographic noise, Eq. (20), and the averages that use its law.

With y = (1/N - 1/K+) / (1/K- - 1/K+), the law of Eq. (21) is Beta(nu (1 - delta), nu (1 + delta)).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh_tridiagonal
from scipy.special import betaln, xlogy

from rpsfix.model.switching import Switching

_AS_GOOD_AS_INFINITE = 1e18


def density(environment: Switching, size: ArrayLike) -> np.ndarray:
    """p*_nu(N), Eq. (21), which is zero outside (K-, K+)."""
    scarce, abundant = environment.capacities
    size, span = np.asarray(size, float), 1 / scarce - 1 / abundant
    inside = (size > scarce) & (size < abundant)
    size = np.where(inside, size, environment.K)
    y, rest = (1 / size - 1 / abundant) / span, (1 / scarce - 1 / size) / span
    b, a = environment.leaving_rates
    beta_density = np.exp(xlogy(a - 1, y) + xlogy(b - 1, rest) - betaln(a, b))
    return np.where(inside, beta_density / (span * size**2), 0.0)


def average(environment: Switching, function: Callable[[np.ndarray], np.ndarray]) -> float:
    """The mean of `function(N)` over p*_nu, by the Gauss rule of that very law.

    The rule absorbs the singular ends of slow switching and the spike of fast switching alike.
    """
    scarce, abundant = environment.capacities
    if environment.nu == 0:
        y, weights = np.array([1.0, 0.0]), np.array(environment.shares)
    else:
        b, a = environment.leaving_rates
        # The pole of N(y) nears the interval as K-/K+ falls, and costs nodes.
        y, weights = _beta_rule(a, b, nodes=24 + int(8 * np.sqrt(abundant / scarce)))
    return float(weights @ function(1 / (y / scarce + (1 - y) / abundant)))


def stage2_average(
    environment: Switching, alpha: float, function: Callable[[np.ndarray], np.ndarray]
) -> float:
    """The mean over p*_{nu/alpha}, as Stage 2 sees about nu/alpha switches (Sec. 4.1.2)."""
    rate = environment.nu and environment.nu / max(alpha, environment.nu / _AS_GOOD_AS_INFINITE)
    return average(environment.at_rate(rate), function)


def mean_size(environment: Switching) -> float:
    """<N>, Appendix E.2."""
    return average(environment, lambda size: size)


def modal_size(environment: Switching) -> float:
    """N*, the peak of p*_nu in Sec. 4. It needs nu (1 ± delta) > 1."""
    # The smaller root of N² - 2 p N + q, in the form that does not cancel.
    p = environment.K * (1 + environment.nu * (1 - environment.gamma * environment.delta)) / 2
    q = environment.nu * environment.scarce * environment.abundant
    return float(q / (p + np.sqrt(p * p - q)))


def _beta_rule(a: float, b: float, nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Golub-Welsch for Beta(a, b), from its canonical moments, which stay in (0, 1) for any a and b."""
    k = np.arange(nodes)
    canonical = np.empty(2 * nodes)
    canonical[0::2], canonical[1::2] = (a + k) / (a + b + 2 * k), (k + 1) / (a + b + 2 * k + 1)
    zeta = np.concatenate([[0.0], canonical * np.concatenate([[1.0], 1 - canonical[:-1]])])
    odd, even = zeta[1::2], zeta[0:-1:2]
    positions, vectors = eigh_tridiagonal(even + odd, np.sqrt(odd[:-1] * even[1:]))
    return np.clip(positions, 0, 1), vectors[0] ** 2
