"""The states of one stage and the rates between them, as sparse matrices."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rpsfix.model.environment import environment_of
from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.population import initial_size, peak_capacity, possible_starts
from rpsfix.model.rates import changes_of, reaction_rates, rules_of

# The cut-off is where the stationary weight of N has fallen by this factor.
_TAIL = 1e-10


def size_cutoff(parameters: Parameters) -> int:
    """The largest size kept. Births stop there, so no probability is lost."""
    if parameters.model != BIRTH_DEATH:
        return initial_size(parameters)
    peak = peak_capacity(parameters)
    size, weight = max(initial_size(parameters), int(peak), 3), 1.0
    while weight > _TAIL:
        size += 1
        weight *= peak / size
    return size


@dataclass(frozen=True)
class Levels:
    """The values that K takes: one if it is constant, else K- and K+."""

    capacities: tuple[float, ...]
    leaving_rates: tuple[float, ...]
    shares: tuple[float, ...]

    def __len__(self) -> int:
        return len(self.capacities)


def levels_of(parameters: Parameters) -> Levels:
    environment = environment_of(parameters)
    if environment.is_constant:
        return Levels((environment.K,), (0.0,), (1.0,))
    return Levels(environment.capacities, environment.leaving_rates, environment.shares)


class States:
    """All counts with a given number of species. State `k * levels + e` is `counts[k]` in K_e."""

    def __init__(self, parameters: Parameters, species: int) -> None:
        self.parameters = parameters
        self.levels = levels_of(parameters)
        self.cutoff = size_cutoff(parameters)
        sizes = range(1, self.cutoff + 1) if parameters.model == BIRTH_DEATH else [self.cutoff]
        self.counts = np.concatenate([_compositions(size, species) for size in sizes])
        self._keys = self._key(self.counts)
        self._species = species

    def __len__(self) -> int:
        return len(self.counts) * len(self.levels)

    def per_state(self, values: np.ndarray) -> np.ndarray:
        """Values given for each row of `counts`, repeated for each level."""
        return np.repeat(values, len(self.levels), axis=0)

    def switch_rates(self) -> np.ndarray:
        return np.tile(self.levels.leaving_rates, len(self.counts))

    def start(self) -> np.ndarray:
        """The initial probability of each state."""
        weights = np.zeros(len(self.counts))
        starts = np.array(possible_starts(self.parameters))
        np.add.at(weights, self._find(starts[self._contains(starts)]), 1 / len(starts))
        return np.outer(weights, self.levels.shares).ravel()

    def flows(self, following: "States") -> tuple[sparse.csr_array, sparse.csr_array]:
        """Minus the transposed generator within these states, and the rates into `following`."""
        rules, width = rules_of(self.parameters), len(self.levels)
        n1, n2, n3 = self.counts.T.astype(float)
        by_level = [reaction_rates(rules, n1, n2, n3, K) for K in self.levels.capacities]
        everywhere = np.arange(len(self), dtype=np.int32)
        switches = self.switch_rates()
        within = sparse.csr_array((-switches, (everywhere ^ (width - 1), everywhere)), shape=(len(self),) * 2)
        outward = sparse.csr_array((len(following), len(self)))
        for reaction, change in enumerate(changes_of(rules)):
            rates = np.stack([rates[reaction] for rates in by_level], axis=1)
            within -= self._transitions(self, change, rates)
            outward += self._transitions(following, change, rates)
        leaving = outward.sum(axis=0) - within.sum(axis=0)
        return (within + sparse.diags_array(leaving)).tocsr(), outward

    def _transitions(self, into: "States", change: np.ndarray, rates: np.ndarray) -> sparse.csr_array:
        after = self.counts + change
        (origins,) = np.nonzero(into._contains(after))
        width = len(self.levels)
        rows, columns = (
            (index[:, None] * width + np.arange(width)).ravel().astype(np.int32)
            for index in (into._find(after[origins]), origins)
        )
        return sparse.csr_array((rates[origins].ravel(), (rows, columns)), shape=(len(into), len(self)))

    def _contains(self, counts: np.ndarray) -> np.ndarray:
        n1, n2, n3 = counts.T
        possible = (n1 >= 0) & (n2 >= 0) & (n3 >= 0) & (n1 + n2 + n3 <= self.cutoff)
        return np.asarray(possible & (np.sign(n1) + np.sign(n2) + np.sign(n3) == self._species))

    def _find(self, counts: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._keys, self._key(counts))

    def _key(self, counts: np.ndarray) -> np.ndarray:
        base = self.cutoff + 1
        n1, n2, n3 = counts.T
        return np.asarray(((n1 + n2 + n3) * base + n1) * base + n2)


def _compositions(size: int, species: int) -> np.ndarray:
    """The counts that add up to `size` with exactly `species` present, in lexicographic order."""
    n1, first_two = np.triu_indices(size + 1)
    counts = np.stack([n1, first_two - n1, size - first_two])
    return counts[:, np.count_nonzero(counts, axis=0) == species].T
