"""Stage 2, as a diffusion in the share of one species."""

import math

import numpy as np

from rpsfix.simulation.forecast.line import events_until_exit
from rpsfix.simulation.forecast.setting import LEAST_FITNESS, Setting


def edge_events(setting: Setting, fitness: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The events of Stage 2 from each share in `starts`, given the 2×2 matrix of fitnesses."""
    reach = math.log(setting.sizes(fitness.max()).max() + 1)
    nodes = np.array([0, *(1 / (1 + np.exp(np.linspace(reach, -reach, 81)))), 1])
    x, middles = nodes[1:-1], (nodes[:-1] + nodes[1:]) / 2

    def fitnesses(x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        first, second = np.maximum(fitness @ [x, 1 - x], LEAST_FITNESS)
        return first, second, x * first + (1 - x) * second

    first, second, mean = fitnesses(middles)
    slope = setting.sizes(mean) * np.log(first / second)
    first, second, mean = fitnesses(x)
    # With the logarithmic mean of the fitnesses, both the drift and the height of a barrier are right.
    ratio = np.log(first / second) + 1e-9
    noise = x * (1 - x) * second * np.expm1(ratio) / ratio / setting.sizes(mean)
    rates = setting.event_rates(mean, x * (1 - x) * (first + second) / mean)
    events = setting.shares @ events_until_exit(nodes, noise, slope, rates, setting.leaving)
    return np.asarray(events[np.searchsorted(middles[1:-1], starts)])
