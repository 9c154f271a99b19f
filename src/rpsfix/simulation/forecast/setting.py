"""What the reduced models need to know of the size and the environment."""

from typing import NamedTuple

import numpy as np

from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.switching import ByState, switching_of

LEAST_FITNESS = 1e-3


class Setting(NamedTuple):
    fixed_size: bool
    capacities: np.ndarray  # a column of K- and K+
    shares: np.ndarray
    leaving: ByState
    switch_rate: float
    harmonic_mean: float

    def sizes(self, mean_fitness: np.ndarray | float) -> np.ndarray:
        """N at K- and at K+, by Eq. (33)."""
        return np.maximum(self.capacities * (1.0 if self.fixed_size else mean_fitness), 2.0)

    def event_rates(self, mean_fitness: np.ndarray | float, unlike_pairs: np.ndarray | float) -> np.ndarray:
        """`unlike_pairs` is the chance that two individuals differ: only then is a replacement an event."""
        if self.fixed_size:
            return self.capacities * mean_fitness * unlike_pairs
        # N has no time to follow a fast K.
        followed = self.harmonic_mean + (self.capacities - self.harmonic_mean) / (1 + 2 * self.switch_rate)
        return 2 * np.maximum(followed * mean_fitness, 1.0) * mean_fitness + self.switch_rate


def setting_of(parameters: Parameters) -> Setting:
    environment = switching_of(parameters)
    leaving = environment.leaving_rates
    switch_rate = parameters.nu * (1 - parameters.delta**2)
    if parameters.period is not None:
        # A periodic K lacks the long stays at K- that end a run, and so acts like a faster random one.
        leaving = 3 / environment.phase_lengths[0], 3 / environment.phase_lengths[1]
        switch_rate = 2 / parameters.period
    capacities, shares = np.array(environment.capacities)[:, None], np.array(environment.shares)
    fixed_size = parameters.model != BIRTH_DEATH
    return Setting(fixed_size, capacities, shares, leaving, switch_rate, environment.harmonic_mean)
