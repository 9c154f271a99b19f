"""The closed orbits of an infinite population in the zero-sum game, Eq. (9)."""

import numpy as np
from scipy.optimize import brentq

from rpsfix.model.parameters import Triple


def fixed_point(r: Triple) -> np.ndarray:
    """x* = (r2, r3, r1), where all three species coexist at epsilon = 0."""
    return np.roll(r, -1)


def conserved_quantity(x: np.ndarray, r: Triple) -> np.ndarray:
    """R = Π x_i^{r_{i+1}}, which is constant on each orbit at epsilon = 0."""
    return np.asarray(np.prod(x ** fixed_point(r), axis=-1))


def outermost_orbit(r: Triple, K: float, points: int = 2000) -> np.ndarray:
    """The closed orbit that passes within 1/K of its nearest edge (Appendix A.3), as rows of x."""
    centre = fixed_point(r)
    if centre.min() <= 1 / K:
        return centre[None]

    def closest_point(species: int) -> np.ndarray:
        x = centre * (1 - 1 / K) / (1 - centre[species])
        x[species] = 1 / K
        return x

    level = max(np.log(conserved_quantity(closest_point(species), r)) for species in range(3))

    def crossing(angle: float) -> np.ndarray:
        direction = np.cos(angle - 2 * np.pi * np.arange(3) / 3)
        inside = 1 / np.max(-direction / centre) * (1 - 1e-14)
        distance = brentq(lambda d: centre @ np.log(centre + d * direction) - level, 0, inside, xtol=1e-15)
        return np.asarray(centre + distance * direction)

    return np.array([crossing(angle) for angle in np.linspace(0, 2 * np.pi, points)])


def limiting_composition(r: Triple) -> np.ndarray:
    """mu_i = r_{i+1} / (r_{i+1} + r_{i-1}), where the outermost orbit touches each edge (Appendix D)."""
    return np.asarray(np.roll(r, -1) / (np.roll(r, -1) + np.roll(r, 1)))
