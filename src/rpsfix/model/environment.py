"""The environment: a number of states, and how it moves between them."""

import math
from dataclasses import dataclass

from rpsfix.model.parameters import Matrix, Parameters
from rpsfix.model.switching import switching_of


@dataclass(frozen=True)
class Environment:
    """Each field has one entry for each state. A constant environment has a single state."""

    capacities: tuple[float, ...]
    transitions: Matrix
    """The rate from the state of a row to that of a column. The diagonal is 0."""
    shares: tuple[float, ...]
    """The fraction of time spent in each state, in the long run."""
    first: tuple[float, ...]
    """The probability of each state at t = 0."""
    phase_lengths: tuple[float, ...] | None = None
    """How long a periodic environment, which has two states, stays in each."""

    def __len__(self) -> int:
        return len(self.capacities)

    @property
    def leaving_rates(self) -> tuple[float, ...]:
        return tuple(map(sum, self.transitions))

    @property
    def longest_stays(self) -> tuple[float, ...]:
        return self.phase_lengths or (math.inf,) * len(self)


def environment_of(parameters: Parameters) -> Environment:
    switching = switching_of(parameters)
    if switching.is_constant:
        return Environment((switching.K,), ((0.0,),), (1.0,), (1.0,))
    up, down = switching.leaving_rates
    phases = None if switching.period is None else switching.phase_lengths
    return Environment(
        switching.capacities, ((0.0, up), (down, 0.0)), switching.shares, switching.shares, phases
    )
