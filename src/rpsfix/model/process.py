"""The one description of a point's process, which is all that the simulators and the solvers know of it."""

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rpsfix.model.environment import Environment, environment_of
from rpsfix.model.game import Game, game_of, reaction_rates
from rpsfix.model.parameters import MODELS, Parameters

Counts = tuple[int, int, int]  # the third is 0 for two species

_BIRTHS_AND_DEATHS = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]
# Species i replaces i+1; then i+1 replaces i.
_REPLACEMENTS = [(1, -1, 0), (0, 1, -1), (-1, 0, 1), (-1, 1, 0), (0, -1, 1), (1, 0, -1)]


class Start(NamedTuple):
    counts: Counts
    state: int
    probability: float


@dataclass(frozen=True, eq=False)
class Process:
    fixed_size: bool
    """The reactions are replacements, and not births and deaths."""
    species: int
    environment: Environment
    initial_counts: tuple[tuple[Counts, ...], ...]
    """For each state of the environment, the equally likely counts of a run that starts in it."""
    game: Game

    @property
    def starts(self) -> tuple[Start, ...]:
        """The law at t = 0."""
        return tuple(
            Start(counts, state, chance * options.count(counts) / len(options))
            for state, (chance, options) in enumerate(
                zip(self.environment.first, self.initial_counts, strict=True)
            )
            for counts in sorted(set(options))
            if chance > 0
        )

    @functools.cached_property
    def initial_size(self) -> int:
        return max(sum(start.counts) for start in self.starts)

    @functools.cached_property
    def peak(self) -> float:
        """The largest size at which births and deaths can balance, from Eq. (33)."""
        if self.fixed_size:
            return float(self.initial_size)
        selection = self.game.selection
        can_gain = (selection + selection.T).max() > 0
        return max(self.environment.capacities) * (
            self.game.largest_mean_fitness(self.species) if can_gain else 1
        )

    @property
    def changes(self) -> np.ndarray:
        """Row k is the change in the three counts when reaction k fires."""
        return np.array(_REPLACEMENTS if self.fixed_size else _BIRTHS_AND_DEATHS)

    def rates(self, counts: np.ndarray, state: int) -> np.ndarray:
        """A row for each reaction, and a column for each row of three counts that are not all 0."""
        n1, n2, n3 = np.asarray(counts, float).T
        rates = reaction_rates(
            self.game.rules(self.fixed_size), n1, n2, n3, self.environment.capacities[state]
        )
        return np.maximum(rates, 0)  # a fitness of zero can round to just below it


@functools.lru_cache(maxsize=4096)
def process_of(parameters: Parameters) -> Process:
    environment, species = environment_of(parameters), parameters.species_count
    # (1 - 0.9²) 250 is 47.5, but a hair less in floating point.
    size = math.floor(round((1 - parameters.gamma**2) * parameters.K, 8) + 0.5)
    options = [parameters.initial] * species if parameters.initial else _even_splits(size, species)
    counts = tuple((option[0], option[1], sum(option[2:])) for option in options)
    fixed_size = MODELS[parameters.model].fixed_size
    return Process(fixed_size, species, environment, (counts,) * len(environment), game_of(parameters))


def _even_splits(size: int, species: int) -> list[tuple[int, ...]]:
    """The remainder goes to any of the species."""
    share, remainder = divmod(size, species)
    return [
        tuple(share + ((i - favoured) % species < remainder) for i in range(species))
        for favoured in range(species)
    ]
