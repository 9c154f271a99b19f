"""The states in which the same species are present, and the rates within and between these faces."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rpsfix.exact.lattice.jumps import Jumps
from rpsfix.exact.lattice.logarithms import zeros_like
from rpsfix.exact.terms import Report
from rpsfix.model.process import Process, Start

Present = tuple[int, ...]  # the species on a face of the simplex

INTERIOR = (0, 1, 2)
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


@dataclass(frozen=True, eq=False)
class Region:
    """The cells that are kept of a face. Each is `width` counts wide along every axis, from a count of 1."""

    width: int
    kept: np.ndarray


@dataclass(frozen=True)
class Face:
    """The states in which just the species `present` live.

    State `site * levels + level` is `counts[site]`, in that state of the environment.
    """

    process: Process
    present: Present
    cutoff: int
    region: Region | None = None

    @property
    def levels(self) -> int:
        return len(self.process.environment)

    @property
    def free(self) -> list[int]:
        """At a fixed size, the last count follows from these."""
        return list(self.present[:-1] if self.process.fixed_size else self.present)

    @property
    def dimensions(self) -> int:
        return len(self.free)

    @property
    def reactions(self) -> np.ndarray:
        return np.flatnonzero(~np.delete(self.process.changes, self.present, axis=1).any(axis=1))

    @property
    def moves(self) -> np.ndarray:
        """How each of the reactions changes the free counts."""
        return self.process.changes[self.reactions][:, self.free]

    @property
    def starts(self) -> list[Start]:
        return [one for one in self.process.starts if set(np.flatnonzero(one.counts)) == set(self.present)]

    @property
    def sites(self) -> int:
        """How many there are, or a few more in a region. They are not listed for this."""
        whole = math.comb(self.cutoff - self.process.fixed_size, self.dimensions)
        kept = int(self.region.kept.sum()) * self.region.width**self.dimensions if self.region else whole
        return min(whole, kept)

    def __len__(self) -> int:
        return (len(self.counts) if self.region else self.sites) * self.levels

    def holds(self, free: np.ndarray) -> np.ndarray:
        """Whether each column of positive free counts is small enough."""
        return np.asarray(free.sum(axis=0) <= self.cutoff - self.process.fixed_size)

    @functools.cached_property
    def counts(self) -> np.ndarray:
        """Rows of three counts, in lexicographic order of those that are free."""
        if self.region:
            corners = np.argwhere(self.region.kept).T.astype(np.int32) * self.region.width + 1
            within = np.indices((self.region.width,) * self.dimensions, np.int32)
            every = corners[:, :, None] + within.reshape(self.dimensions, 1, -1)
            every = every.reshape(self.dimensions, -1)
            every = every[:, self.holds(every)]
            return self.completed(every[:, np.lexsort(every[::-1])])
        free: list[np.ndarray] = []
        used = np.zeros(1, np.int32)
        for place in range(1, self.dimensions + 1):
            room = np.maximum(self.cutoff - used - (len(self.present) - place), 0)
            count = (1 + np.arange(room.sum()) - np.repeat(room.cumsum() - room, room)).astype(np.int32)
            free = [*(np.repeat(earlier, room) for earlier in free), count]
            used = np.repeat(used, room) + count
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
        for counts, level, probability in self.starts:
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
        rates = np.empty((len(changes), len(face.counts), face.levels))
        for first in range(0, len(face.counts), _ROWS_AT_ONCE):
            report()
            rows = slice(first, first + _ROWS_AT_ONCE)
            for level in range(face.levels):
                rates[:, rows, level] = process.rates(face.counts[rows], level)[face.reactions]

        self.faulty = np.isnan(rates).any(axis=0).ravel()
        rates.reshape(len(changes), -1)[:, self.faulty] = 0
        self.drains = bool((rates.all(axis=(1, 2)) & (changes < 0).any(axis=1)).any())
        """Whether some count can fall in every state, so that none is a trap."""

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
        self.straying = np.zeros(len(face))
        """The rate of leaving the region."""
        if face.region:
            for index, change in enumerate(face.moves):
                cells = (face.counts.T[face.free] + change[:, None] - 1) // face.region.width
                outside = ~face.region.kept[tuple(cells)]
                face.by_level(self.straying)[outside] += rates[index, outside]
                rates[index, outside] = 0
            self.exits += self.straying
        transitions = np.array(process.environment.transitions)
        self.jumps = Jumps(face.places(face.counts), face.places(changes).T, rates, transitions)
