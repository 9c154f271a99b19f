"""Diffusion approximations for the winner of Stage 2, and the fixation probabilities built on them.

`strength` is alpha_i K throughout.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import exprel

from rpsfix.model.parameters import Triple

PAPER_SLOPE = 1 / 12
# Selection acts in Stage 1 too, which doubles the slope; see docs/differences.md.
CORRECTED_SLOPE = 1 / 6


def absorption_from(x: ArrayLike, strength: ArrayLike) -> np.ndarray:
    """Eq. (13): species i wins from a share x. Its mean over samples of x̂ is Eq. (14)."""
    x, strength = np.asarray(x, float), np.asarray(strength, float)
    return np.asarray(x * exprel(-strength * x) / exprel(-strength))


def absorption_from_uniform(strength: ArrayLike) -> np.ndarray:
    """Eq. (15), written as 1/(1 - e^-z) - 1/z, and as a series where that cancels."""
    z = np.asarray(strength, float)
    small = z < 0.02
    safe = np.where(small, 1.0, z)
    return np.where(small, 1 / 2 + z / 12 - z**3 / 720 + z**5 / 30240, -1 / np.expm1(-safe) - 1 / safe)


def total_fixation(survival: ArrayLike, absorption: ArrayLike) -> np.ndarray:
    """Eq. (16), with species along the last axis. Eq. (17) is the case survival = 1/3."""
    survival, absorption = np.asarray(survival), np.asarray(absorption)
    return np.asarray(survival * absorption + np.roll(survival * (1 - absorption), 1, axis=-1))


def quasi_neutral_fixation(sK: ArrayLike, r: Triple, slope: float = PAPER_SLOPE) -> np.ndarray:
    """Eq. (18), with species along the last axis. Eq. (29) is the same at sK = s kappa."""
    return np.asarray((1 + slope * np.multiply.outer(sK, r - np.roll(r, 1))) / 3)


def quasi_neutral_ratio(s: float, K: float, kappa: float, r: Triple) -> np.ndarray:
    """Eq. (32). kappa is the harmonic mean under fast switching, and K under slow switching."""
    return np.asarray(1 - PAPER_SLOPE * s * (K - kappa) * (r - np.roll(r, 1)))


def absorption_at_finite_gain(x: ArrayLike, alpha: float, K: float) -> np.ndarray:
    """The first closed form of Appendix C, which does not assume a small alpha."""
    return _power_law(x, alpha, 0.0, K + 1)


def absorption_with_epsilon_as_printed(x: ArrayLike, alpha: float, K: float, epsilon: float) -> np.ndarray:
    """The closed form of Appendix C with h(epsilon, alpha). It is wrong unless epsilon = 0."""
    h = (1 + epsilon * (1 + 1 / alpha)) / (1 + epsilon / 2) ** 2
    return _power_law(x, alpha, epsilon, K * h + 1)


def absorption_with_small_epsilon(x: ArrayLike, strength: float, epsilon: float) -> np.ndarray:
    """The weak-selection form of Appendix C: Eq. (13) at s (1 + epsilon/2)."""
    return absorption_from(x, strength * selection_factor(epsilon))


def selection_factor(epsilon: Any) -> Any:
    """Sec. 5: a game close to zero sum acts like the zero-sum game with s multiplied by this."""
    return 1 + epsilon / 2


def _power_law(x: ArrayLike, alpha: float, epsilon: float, power: float) -> np.ndarray:
    """(1 - (1 - c x)^p) / (1 - (1 - c)^p), in logarithms because the powers overflow."""
    x = np.asarray(x, float)
    if alpha == 0:
        return x
    c = alpha * (2 + epsilon) / (2 + alpha)
    partial, whole = power * np.log1p(-c * x), power * np.log1p(-c)
    if power > 0:
        return np.asarray(np.expm1(partial) / np.expm1(whole))
    return np.asarray(np.exp(partial - whole) * np.expm1(-partial) / np.expm1(-whole))
