"""Stage 1 around an interior fixed point x*, as a diffusion from orbit to orbit.

The orbits are the levels of V = Σ x*_i ln(x*_i / x_i). If the flow turns quickly, drift and noise may be
averaged over each. If it does not, the barrier is that of the linearised flow. Between these limits the
barrier is a fit to solved and simulated values of T1 (docs/models.md).
"""

import math
from typing import NamedTuple

import numpy as np

from rpsfix.simulation.forecast.line import events_until_exit
from rpsfix.simulation.forecast.setting import LEAST_FITNESS, Setting

_TANGENTS = np.array([[1, 0], [0, 1], [-1, -1]])
_ANGLES = np.linspace(0, 2 * math.pi, 32, endpoint=False)


class Centre(NamedTuple):
    shares: np.ndarray
    fitness: float
    damping: float  # the damping ratio, which is negative if x* repels
    unevenness: float  # the square of how much the damping differs between directions
    barriers: np.ndarray  # to the loss of each species in the linearised flow, per individual


def centre_of(fitness: np.ndarray) -> Centre | None:
    """The interior fixed point, unless there is none or it is a saddle."""
    x = np.cross(fitness[0] - fitness[1], fitness[0] - fitness[2])
    if not (x.min() > 0 or x.max() < 0) or (x := x / x.sum()).min() < 1e-9:
        return None
    mean = max(float(x @ fitness @ x), LEAST_FITNESS)
    mixing = np.diag(x) - np.outer(x, x)
    jacobian = (mixing @ fitness @ _TANGENTS)[:2] / mean
    determinant, trace = np.linalg.det(jacobian), np.trace(jacobian)
    if determinant < 1e-30:
        return None
    # The stationary covariance times -trace, from Lyapunov's equation in two dimensions.
    turned, noise = jacobian - trace * np.eye(2), mixing[:2, :2]
    spread = _TANGENTS @ (noise + turned @ noise @ turned.T / determinant) @ _TANGENTS.T
    damping = -trace / 2 / math.sqrt(determinant)
    cyclic_dominance = (fitness - fitness.T)[[0, 1, 2], [1, 2, 0]].sum() / 2 / mean
    unevenness = max(damping**2 - 1 + cyclic_dominance**2 * x.prod() / determinant, 0)
    return Centre(x, mean, damping, unevenness, -trace * x**2 / (2 * np.diag(spread)))


def centre_events(setting: Setting, fitness: np.ndarray, centre: Centre, starts: np.ndarray) -> np.ndarray:
    """The events of Stage 1 from each row of shares in `starts`."""
    rarest, sizes = centre.shares.min(), setting.sizes(centre.fitness)
    # The last orbit is the one on which the rarest species comes down to about one individual.
    nodes = rarest * math.log(2 + rarest * sizes.max()) * np.linspace(0, 1, 34)[1:] ** 2
    x, weights = _orbits(centre.shares, np.concatenate([nodes[1:-1], (nodes[:-1] + nodes[1:]) / 2]))
    offset = x - centre.shares
    measure = weights.sum(axis=1)
    drift, noise, unlike_pairs = (
        (weights * values).sum(axis=1) / measure
        for values in (
            ((offset @ fitness) * offset).sum(axis=2),
            centre.fitness * (offset**2 / x).sum(axis=2),
            1 - (x**2).sum(axis=2),
        )
    )
    inner, between = slice(len(nodes) - 2), slice(len(nodes) - 2, None)
    pull = (drift / noise)[between]
    averaged = np.cumsum(-pull * np.diff(nodes)).max()
    if centre.damping > 0 and averaged > 0:
        pull = pull * _barrier(centre, averaged) / averaged
    # Noise alone spreads a run over the ever longer orbits.
    spreading = np.gradient(np.log(measure * noise)[between], (nodes[:-1] + nodes[1:]) / 2)
    rates = setting.event_rates(centre.fitness, unlike_pairs[inner])
    slope = sizes * pull + spreading
    slope[:, 0] = 1e3 / nodes[0]  # the centre reflects
    events = setting.shares @ events_until_exit(nodes, noise[inner] / sizes, slope, rates, setting.leaving)
    levels = (centre.shares * np.log(centre.shares / starts)).sum(axis=1)
    # A flow that does not turn does not sweep a run towards the nearest edge either.
    return np.asarray(events[np.searchsorted(nodes[1:-2], levels)] * (1 + 1.4 * min(abs(centre.damping), 1)))


def _barrier(centre: Centre, averaged: float) -> float:
    linearised = centre.barriers.min()
    weight = 1 / (1 + 1.35 * centre.unevenness + 3.7 * centre.damping**2 * (averaged / linearised / 2) ** 1.7)
    return float(1.02 * weight * averaged + 0.9 * (1 - weight) * linearised)


def _orbits(centre: np.ndarray, levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points [level, angle, species] on each orbit, and the weight of each in time.

    That weight is uniform in the logarithms of the shares, in which V is convex.
    """
    curvature = np.linalg.cholesky((np.diag(centre) - np.outer(centre, centre))[:2, :2])
    rays = np.zeros((len(_ANGLES), 3))
    rays[:, :2] = np.linalg.solve(curvature.T, [np.cos(_ANGLES), np.sin(_ANGLES)]).T
    rays -= (rays @ centre)[:, None]
    radius = np.sqrt(2 * levels)[:, None] + 0 * _ANGLES
    for _ in range(6):  # Newton's method
        x = centre * np.exp(np.minimum(radius[..., None] * rays, 50))
        total = x.sum(axis=2)
        x /= total[..., None]
        steepness = (x * rays).sum(axis=2)
        radius = radius - (np.log(total) - levels[:, None]) / steepness
    return x, radius / steepness
