"""The deterministic dynamics of an infinite population."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from rpsfix.model.parameters import Triple


def rate_equations(
    size: float, x: np.ndarray, s: float, r: Triple, K: float, epsilon: float = 0.0
) -> np.ndarray:
    """(dN/dt, dx1/dt, dx2/dt, dx3/dt), Eq. (33); Eqs. (8) and (9) at epsilon = 0."""
    gains = s * np.asarray(r)
    fitness = 1 + gains * np.roll(x, -1) - (1 + epsilon) * np.roll(gains * x, 1)
    mean_fitness = fitness @ x
    return np.array([size * (mean_fitness - size / K), *(x * (fitness - mean_fitness))])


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
        to_edge = 1 / np.max(-direction / centre)
        distance = brentq(
            lambda d: centre @ np.log(centre + d * direction) - level, 0, to_edge * (1 - 1e-14), xtol=1e-15
        )
        return np.asarray(centre + distance * direction)

    return np.array([crossing(angle) for angle in np.linspace(0, 2 * np.pi, points)])


def trajectory(
    size: float, x: Triple, times: np.ndarray, s: float, r: Triple, K: float, epsilon: float = 0.0
) -> np.ndarray:
    """Rows of (N, x1, x2, x3) at `times`, from the given state at `times[0]`."""
    solution = solve_ivp(
        lambda _, state: rate_equations(state[0], state[1:], s, r, K, epsilon),
        (times[0], times[-1]),
        [size, *x],
        t_eval=times,
        method="DOP853",
        rtol=1e-10,
        atol=1e-13,
    )
    return np.asarray(solution.y.T)


def limiting_composition(r: Triple) -> np.ndarray:
    """mu_i = r_{i+1} / (r_{i+1} + r_{i-1}), where the outermost orbit touches each edge (Appendix D)."""
    return np.asarray(np.roll(r, -1) / (np.roll(r, -1) + np.roll(r, 1)))
