"""The population size without demographic noise, Eq. (20), and the averages that use its law.

With y = (1/N - 1/K+) / (1/K- - 1/K+), the law of Eq. (21) is Beta(nu (1 - delta), nu (1 + delta)).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigh_tridiagonal
from scipy.special import betaln, xlogy

from rpsfix.analytics.absorption import absorption_from_uniform

# The value of sK at which Sec. 4.1.1 has one law give way to the other.
_LAW_CROSSOVER = 50


@dataclass(frozen=True)
class Environment:
    K: float
    gamma: float
    delta: float = 0.0

    @property
    def scarce(self) -> float:
        return self.K * (1 - self.gamma)

    @property
    def abundant(self) -> float:
        return self.K * (1 + self.gamma)

    @property
    def harmonic_mean(self) -> float:
        """The carrying capacity that fast switching amounts to."""
        return self.K * (1 - self.gamma**2) / (1 - self.gamma * self.delta)

    def density(self, size: ArrayLike, nu: float) -> np.ndarray:
        """p*_nu(N), Eq. (21), which is zero outside (K-, K+)."""
        size, span = np.asarray(size, float), 1 / self.scarce - 1 / self.abundant
        inside = (size > self.scarce) & (size < self.abundant)
        size = np.where(inside, size, self.K)
        y, rest = (1 / size - 1 / self.abundant) / span, (1 / self.scarce - 1 / size) / span
        a, b = self._shape(nu)
        return np.where(
            inside, np.exp(xlogy(a - 1, y) + xlogy(b - 1, rest) - betaln(a, b)) / (span * size**2), 0.0
        )

    def average(self, function: Callable[[np.ndarray], np.ndarray], nu: float) -> float:
        """The mean of `function(N)` over p*_nu, by the Gauss rule of that very law.

        The rule absorbs the singular ends of slow switching and the spike of fast switching alike.
        """
        if nu == 0:
            y, weights = np.array([1.0, 0.0]), np.array([1 - self.delta, 1 + self.delta]) / 2
        else:
            # The pole of N(y) nears the interval as K-/K+ falls, and costs nodes.
            y, weights = _beta_rule(
                *self._shape(nu), nodes=24 + int(8 * np.sqrt(self.abundant / self.scarce))
            )
        return float(weights @ function(1 / (y / self.scarce + (1 - y) / self.abundant)))

    def mean_size(self, nu: float) -> float:
        """<N>, Appendix E.2."""
        return self.average(lambda size: size, nu)

    def modal_size(self, nu: float) -> float:
        """N*, the peak of p*_nu in Sec. 4. It needs nu (1 ± delta) > 1."""
        # The smaller root of N² - 2 p N + q, in the form that does not cancel.
        p, q = self.K * (1 + nu * (1 - self.gamma * self.delta)) / 2, nu * self.scarce * self.abundant
        return float(q / (p + np.sqrt(p * p - q)))

    def slow_absorption(self, alpha: float) -> float:
        """Eq. (24)."""
        return self.absorption(alpha, nu=0.0)

    def fast_absorption(self, alpha: float) -> float:
        """Eq. (25)."""
        return float(absorption_from_uniform(alpha * self.harmonic_mean))

    def absorption(self, alpha: float, nu: float) -> float:
        """Eq. (26)."""
        return (
            self.average(lambda size: absorption_from_uniform(alpha * size), nu / alpha) if alpha > 0 else 0.5
        )

    def _shape(self, nu: float) -> tuple[float, float]:
        return nu * (1 - self.delta), nu * (1 + self.delta)


def fast_threshold(sK: float) -> float:
    """gamma* of Sec. 4.1.1: above it, fast switching brings back the law of stay out."""
    return float(np.sqrt(slow_threshold(sK)))


def slow_threshold(sK: float) -> float:
    """gamma-hat of Sec. 4.1.1: above it, the law of stay out holds at K-."""
    return max(0.0, 1 - _LAW_CROSSOVER / sK)


def _beta_rule(a: float, b: float, nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Golub-Welsch for Beta(a, b), from its canonical moments, which stay in (0, 1) for any a and b."""
    k = np.arange(nodes)
    canonical = np.empty(2 * nodes)
    canonical[0::2], canonical[1::2] = (a + k) / (a + b + 2 * k), (k + 1) / (a + b + 2 * k + 1)
    zeta = np.concatenate([[0.0], canonical * np.concatenate([[1.0], 1 - canonical[:-1]])])
    odd, even = zeta[1::2], zeta[0:-1:2]
    positions, vectors = eigh_tridiagonal(even + odd, np.sqrt(odd[:-1] * even[1:]))
    return np.clip(positions, 0, 1), vectors[0] ** 2
