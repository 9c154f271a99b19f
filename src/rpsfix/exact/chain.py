"""The states of one stage and the rates between them, as sparse matrices."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.rates import changes_of, reaction_rates, rules_of

# The cut-off is where the stationary weight of N has fallen by this factor.
_TAIL = 1e-10


def size_cutoff(parameters: Parameters) -> int:
    """The largest size kept. Births stop there, so no probability is lost."""
    if parameters.model != BIRTH_DEATH:
        return parameters.initial_size
    peak = parameters.peak_capacity
    size, weight = max(parameters.initial_size, int(peak), 3), 1.0
    while weight > _TAIL:
        size += 1
        weight *= peak / size
    return size


@dataclass(frozen=True)
class Environments:
    """The states of K: one if it is constant, else K- and K+."""

    capacities: np.ndarray
    leaving_rates: np.ndarray
    shares: np.ndarray

    @classmethod
    def of(cls, parameters: Parameters) -> "Environments":
        if parameters.gamma == 0 and parameters.nu == 0:
            return cls(np.array([parameters.K]), np.zeros(1), np.ones(1))
        share = parameters.abundant_share
        return cls(
            np.array(parameters.capacities), np.array(parameters.leaving_rates), np.array([1 - share, share])
        )

    def __len__(self) -> int:
        return len(self.capacities)


class States:
    """All counts with a given number of species. State `k * environments + e` is `counts[k]` in K_e."""

    def __init__(self, parameters: Parameters, species: int) -> None:
        self.parameters = parameters
        self.environments = Environments.of(parameters)
        self.cutoff = size_cutoff(parameters)
        sizes = range(1, self.cutoff + 1) if parameters.model == BIRTH_DEATH else [self.cutoff]
        self.counts = np.concatenate([_compositions(size, species) for size in sizes])
        self._keys = self._key(self.counts)
        self._species = species

    def __len__(self) -> int:
        return len(self.counts) * len(self.environments)

    def per_state(self, values: np.ndarray) -> np.ndarray:
        """Values given for each row of `counts`, repeated for each environment."""
        return np.repeat(values, len(self.environments), axis=0)

    def switch_rates(self) -> np.ndarray:
        return np.tile(self.environments.leaving_rates, len(self.counts))

    def start(self) -> np.ndarray:
        """The initial probability of each state."""
        weights = np.zeros(len(self.counts))
        starts = np.array(self.parameters.starts)
        np.add.at(weights, self._find(starts[self._contains(starts)]), 1 / len(starts))
        return np.outer(weights, self.environments.shares).ravel()

    def flows(self, following: "States") -> tuple[sparse.csr_array, sparse.csr_array]:
        """Minus the transposed generator within these states, and the rates into `following`."""
        rules, width = rules_of(self.parameters), len(self.environments)
        n1, n2, n3 = self.counts.T.astype(float)
        by_environment = [reaction_rates(rules, n1, n2, n3, K) for K in self.environments.capacities]
        everywhere = np.arange(len(self), dtype=np.int32)
        switches = self.switch_rates()
        within = sparse.csr_array((-switches, (everywhere ^ (width - 1), everywhere)), shape=(len(self),) * 2)
        outward = sparse.csr_array((len(following), len(self)))
        for reaction, change in enumerate(changes_of(rules)):
            rates = np.stack([rates[reaction] for rates in by_environment], axis=1)
            within -= self._transitions(self, change, rates)
            outward += self._transitions(following, change, rates)
        leaving = outward.sum(axis=0) - within.sum(axis=0)
        return (within + sparse.diags_array(leaving)).tocsr(), outward

    def _transitions(self, into: "States", change: np.ndarray, rates: np.ndarray) -> sparse.csr_array:
        after = self.counts + change
        (origins,) = np.nonzero(into._contains(after))
        width = len(self.environments)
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
