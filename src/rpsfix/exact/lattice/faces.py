"""The states in which the same species are present, and the rates within and between these faces."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rpsfix.exact.lattice.jumps import Jumps, Report
from rpsfix.exact.lattice.logarithms import zeros_like
from rpsfix.model.process import Process

Present = tuple[int, ...]

# Who is present on each face of the simplex, counting from 0. On an edge, the predator comes first.
INTERIOR, EDGES = (0, 1, 2), ((0, 1), (1, 2), (2, 0))
_ROWS_AT_ONCE = 2**15


class Flow(NamedTuple):
    """The jumps from one face to another, with a species fewer. `shape` has the numbers of their states."""

    origins: np.ndarray
    targets: np.ndarray
    rates: np.ndarray
    shape: tuple[int, int]

    def arrivals(self, times: np.ndarray) -> np.ndarray:
        """The probability of arriving in each state below, given the mean time in each state above."""
        total = zeros_like(times, self.shape[1])
        np.add.at(total, self.targets, times[self.origins] * self.rates)
        return total

    def earnings(self, values: np.ndarray | None = None) -> np.ndarray:
        """The rate at which each state above earns, if arriving earns these values, or else 1."""
        amounts = self.rates if values is None else values[self.targets] * self.rates
        total = zeros_like(amounts, self.shape[0])
        np.add.at(total, self.origins, amounts)
        return total


class Face:
    """The states in which just the species `present` live.

    State `site * levels + level` is `counts[site]`, in that state of the environment.
    """

    def __init__(self, process: Process, present: Present, cutoff: int) -> None:
        self.process, self.present, self.cutoff = process, present, cutoff
        self.levels = len(process.environment)
        # At a fixed size, the last count follows from the others.
        self.free = list(present[:-1] if process.fixed_size else present)
        self.dimensions = len(self.free)
        self.reactions = np.flatnonzero(~np.delete(process.changes, present, axis=1).any(axis=1))

    @property
    def sites(self) -> int:
        return math.comb(self.cutoff - self.process.fixed_size, self.dimensions)

    def __len__(self) -> int:
        return self.sites * self.levels

    @functools.cached_property
    def counts(self) -> np.ndarray:
        """Rows of three counts, in lexicographic order of those that are free."""
        free: list[np.ndarray] = []
        used = np.zeros(1, np.int32)
        for place in range(1, self.dimensions + 1):
            room = np.maximum(self.cutoff - used - (len(self.present) - place), 0)
            count = (1 + np.arange(room.sum()) - np.repeat(room.cumsum() - room, room)).astype(np.int32)
            free, used = (
                [*(np.repeat(earlier, room) for earlier in free), count],
                np.repeat(used, room) + count,
            )
        return self.completed(np.reshape(free, (self.dimensions, len(used))))

    @functools.cached_property
    def sizes(self) -> np.ndarray:
        return np.asarray(self.counts.T.sum(axis=0, dtype=np.int32))

    def completed(self, free: np.ndarray) -> np.ndarray:
        """Rows of three counts, from a row for each count that is free."""
        counts = np.zeros((3, free.shape[1]), np.int32)
        counts[self.free] = free
        if self.process.fixed_size:
            counts[self.present[-1]] = self.cutoff - free.sum(axis=0)
        return counts.T

    def states(self, sites: np.ndarray) -> np.ndarray:
        return np.ravel(sites[:, None] * self.levels + np.arange(self.levels))

    def by_level(self, values: np.ndarray) -> np.ndarray:
        """Values given for each state, with a row for each site and a column for each level."""
        return values.reshape(-1, self.levels)

    def start(self) -> np.ndarray:
        """The initial probability of each state."""
        law = np.zeros(len(self))
        for counts, level, probability in self.process.starts:
            if set(np.flatnonzero(counts)) == set(self.present):
                law[self.find(np.array([counts]))[0] * self.levels + level] += probability
        return law

    def find(self, counts: np.ndarray) -> np.ndarray:
        """Where these rows stand in `self.counts`."""
        return np.searchsorted(self._key(self.counts), self._key(counts))

    def places(self, counts: np.ndarray) -> np.ndarray:
        """A row for each dimension, with the place of each row of counts on the lattice."""
        free = counts.T[self.free]
        if self.process.fixed_size:
            return free
        # Births and deaths link the lattice like a chessboard, whose diagonals are the thinnest cuts.
        size = free.sum(axis=0, dtype=np.int32)
        return np.stack([size, *(size - 2 * count for count in free[1:])])

    def _key(self, counts: np.ndarray) -> np.ndarray:
        keys = np.zeros(len(counts), np.int64)
        for species in self.free:
            keys = keys * (self.cutoff + 1) + counts[:, species]
        return keys


class Links:
    """The reactions of a face: those that stay on it, those that leave it, and births that are stopped."""

    def __init__(self, face: Face, lower_faces: Sequence[Face], report: Report) -> None:
        process, changes = face.process, face.process.changes[face.reactions]
        rates = np.empty((len(changes), face.sites, face.levels))
        for first in range(0, face.sites, _ROWS_AT_ONCE):
            report()
            rows = slice(first, first + _ROWS_AT_ONCE)
            for level in range(face.levels):
                rates[:, rows, level] = process.rates(face.counts[rows], level)[face.reactions]

        full = np.flatnonzero((face.sizes == face.cutoff) & (not process.fixed_size))
        births = np.ix_(changes.sum(axis=1) > 0, full)
        self.at_cutoff, self.stopped_births = face.states(full), rates[births].sum(axis=0).ravel()
        rates[births] = 0

        self.flows: dict[Present, Flow] = {}
        for lower in lower_faces:
            (lost,) = set(face.present) - set(lower.present)
            last_one, parts = np.flatnonzero(face.counts[:, lost] == 1), []
            for move in np.flatnonzero(changes[:, lost] < 0):
                targets = lower.find(face.counts[last_one] + changes[move])
                parts.append((face.states(last_one), lower.states(targets), rates[move, last_one].ravel()))
                rates[move, last_one] = 0
            origins, targets, values = map(np.concatenate, zip(*parts, strict=True))
            self.flows[lower.present] = Flow(origins, targets, values, (len(face), len(lower)))
        self.exits = np.asarray(sum(flow.earnings() for flow in self.flows.values()))
        transitions = np.array(process.environment.transitions)
        self.jumps = Jumps(face.places(face.counts), face.places(changes).T, rates, transitions)
