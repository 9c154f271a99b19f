"""The states of the model and the rates between them, as sparse matrices."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.population import initial_size, peak_capacity, possible_starts
from rpsfix.model.rates import changes_of, reaction_rates, rules_of
from rpsfix.model.switching import switching_of

Report = Callable[[], object]
Vectors = Sequence[np.ndarray]

# Who is present on each face of the simplex, counting from 0. On an edge, the predator comes first.
INTERIOR, EDGES = (0, 1, 2), ((0, 1), (1, 2), (2, 0))
_ROWS_AT_ONCE = 2**18


def size_cutoff(parameters: Parameters, weight: float = 1e-10) -> int:
    """The largest size kept: where the stationary law of N has fallen to `weight` times its peak.

    Births stop there, so no probability is lost.
    """
    if parameters.model != BIRTH_DEATH:
        return initial_size(parameters)
    peak = peak_capacity(parameters)
    size, reached = max(initial_size(parameters), int(peak), 3), 1.0
    while reached > weight:
        size += 1
        reached *= peak / size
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
    environment = switching_of(parameters)
    if environment.is_constant:
        return Levels((environment.K,), (0.0,), (1.0,))
    return Levels(environment.capacities, environment.leaving_rates, environment.shares)


class Face:
    """The states in which just the species `present` live. State `k * levels + e` is `counts[k]` in K_e."""

    def __init__(self, parameters: Parameters, present: tuple[int, ...], cutoff: int) -> None:
        self.parameters, self.present, self.cutoff = parameters, present, cutoff
        self.levels = levels_of(parameters)
        self.fixed_size = parameters.model != BIRTH_DEATH
        # At a fixed size, the last count follows from the others.
        self._free = list(present[:-1] if self.fixed_size else present)
        self.dimensions = len(self._free)

    def __len__(self) -> int:
        return math.comb(self.cutoff - self.fixed_size, self.dimensions) * len(self.levels)

    @functools.cached_property
    def counts(self) -> np.ndarray:
        """Rows of three counts, in lexicographic order of those that are free."""
        counts = np.zeros((1, 3), np.int32)
        for place, species in enumerate(self._free, start=1):
            room = np.maximum(self.cutoff - counts.sum(axis=1) - (len(self.present) - place), 0)
            counts = np.repeat(counts, room, axis=0)
            counts[:, species] = 1 + np.arange(len(counts)) - np.repeat(room.cumsum() - room, room)
        if self.fixed_size:
            counts[:, self.present[-1]] = self.cutoff - counts.sum(axis=1)
        return counts

    def per_state(self, values: np.ndarray) -> np.ndarray:
        """Values given for each row of `counts`, repeated for each level."""
        return np.repeat(values, len(self.levels), axis=0)

    def by_level(self, values: np.ndarray) -> np.ndarray:
        """Values given for each state, with a row for each row of `counts` and a column for each level."""
        return values.reshape(-1, len(self.levels))

    def start(self) -> np.ndarray:
        """The initial probability of each state."""
        weights = np.zeros(len(self) // len(self.levels))
        starts = np.array(possible_starts(self.parameters))
        if (here := self.contains(starts)).any():
            np.add.at(weights, self.find(starts[here]), 1 / len(starts))
        return np.outer(weights, self.levels.shares).ravel()

    def coordinates(self) -> np.ndarray:
        """A row for each dimension, with the place of each state. No jump changes a place by more than 1."""
        free = self.per_state(self.counts[:, self._free]).T
        if self.fixed_size:
            return free
        # Births and deaths link the lattice like a chessboard, whose diagonals are the thinnest cuts.
        size = free.sum(axis=0, dtype=np.int32)
        return np.stack([size, *(size - 2 * count for count in free[1:])])

    def rates_within(self, report: Report) -> sparse.csr_array:
        """Entry (a, b) is the rate from state a to state b."""
        parts = []
        for first in range(0, len(self.counts) + 1, _ROWS_AT_ONCE):
            report()
            parts.append(self._reactions(self.counts[first : first + _ROWS_AT_ONCE], self))
        rates = sparse.vstack(parts, format="csr")
        if len(self.levels) > 1:
            states = np.arange(len(self), dtype=np.int32)
            switches = np.tile(self.levels.leaving_rates, len(self.counts))
            rates += sparse.csr_array((switches, (states, states ^ 1)), shape=rates.shape)
        return rates

    def rates_into(self, lower: "Face") -> sparse.csr_array:
        """The rates from these states to those of a face with one species fewer."""
        (lost,) = set(self.present) - set(lower.present)
        last_one = self.counts[:, lost] == 1
        rates = self._reactions(self.counts[last_one], lower).tocoo()
        origins = np.flatnonzero(self.per_state(last_one))[rates.row]
        return sparse.csr_array((rates.data, (origins, rates.col)), shape=(len(self), len(lower)))

    def contains(self, counts: np.ndarray) -> np.ndarray:
        n1, n2, n3 = counts.T
        inside = n1 + n2 + n3 <= self.cutoff
        for species, count in enumerate(counts.T):
            inside &= count > 0 if species in self.present else count == 0
        return np.asarray(inside)

    def find(self, counts: np.ndarray) -> np.ndarray:
        """Where these rows stand in `self.counts`."""
        return np.searchsorted(self._keys, self._key(counts)).astype(np.int32)

    def _reactions(self, counts: np.ndarray, into: "Face") -> sparse.csr_array:
        rules, width = rules_of(self.parameters), len(self.levels)
        n1, n2, n3 = counts.T.astype(float)
        by_level = [reaction_rates(rules, n1, n2, n3, K) for K in self.levels.capacities]
        entries = []
        for reaction, change in enumerate(changes_of(rules)):
            after = counts + change
            origins = np.flatnonzero(into.contains(after)).astype(np.int32)
            targets = into.find(after[origins])
            for level, rates in enumerate(by_level):
                entries.append((rates[reaction][origins], origins * width + level, targets * width + level))
        values, rows, columns = map(np.concatenate, zip(*entries, strict=True))
        # A fitness of zero can round to just below it.
        return sparse.csr_array(
            (np.maximum(values, 0), (rows, columns)), shape=(len(counts) * width, len(into))
        )

    @functools.cached_property
    def _keys(self) -> np.ndarray:
        return self._key(self.counts)

    def _key(self, counts: np.ndarray) -> np.ndarray:
        keys = np.zeros(len(counts), np.int64)
        for species in self._free:
            keys = keys * (self.cutoff + 1) + counts[:, species]
        return keys
