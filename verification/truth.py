"""The whole master equation as one band matrix. It shares only the model's rates with the solvers.

States are removed one by one without any subtraction (Grassmann, Taksar & Heyman, Oper. Res. 33, 1107),
so the smallest probability and the longest time keep their digits.
"""

import itertools
import math

import numba
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

_EDGES = ((0, 1), (1, 2), (2, 0))


class Truth:
    """`values` has the fields of a result. `cutoff` is the size at which births are stopped."""

    def __init__(self, process, cutoff=None):
        self.process = process
        self.counts, self.levels = _states(process, cutoff or _cutoff(process))
        self.jumps = _jumps(process, self.counts, self.levels)
        self.alive = np.count_nonzero(self.counts, axis=1)
        self.start = sum(
            chance * ((self.counts == counts).all(axis=1) & (self.levels == state))
            for counts, state, chance in process.starts
        )
        self.has_won = (self.alive == 1)[:, None] * (self.counts > 0) * 1.0
        self._open = self.alive > 1

    def solve(self):
        """Sets `values`, and `chances` of winning from every state."""
        counts, inside, on_edge = self.counts, self.alive == 3, self.alive == 2
        total = self._eliminated()
        self.chances = chances = self.has_won + total(self.jumps @ self.has_won)
        leaving = np.array(self.process.environment.leaving_rates)[self.levels]
        T1, T2, *switches = self.start @ total(np.c_[inside, on_edge, inside * leaving, on_edge * leaving])

        def on_arrival(worth):
            """The mean of `worth` on each edge, in the state in which Stage 1 ends."""
            worth = worth * np.transpose([on_edge & counts[:, edge].all(axis=1) for edge in _EDGES])
            return self.start @ (worth + total(inside[:, None] * (self.jumps @ worth)))

        survival, fixation = on_arrival(1.0), self.start @ chances
        edges, species = slice(3 * (self.process.species == 3)), slice(self.process.species)
        with np.errstate(invalid="ignore"):
            self.values = {
                "survival": survival[edges],
                "absorption": (on_arrival(chances) / survival)[edges],
                "mu": (on_arrival(counts / counts.sum(axis=1, keepdims=True)) / survival)[edges],
                "fixation": fixation[species],
                "TF_given_winner": (self.start @ total(chances) / fixation)[species],
                "switches": np.array(switches),
            } | {"T1": T1, "T2": T2, "TF": T1 + T2}
        return self

    def by_start(self):
        """The counts of the initial size in lexicographic order, and the chances of winning from them."""
        here = self.counts.sum(axis=1) == self.process.initial_size
        first = np.array(self.process.environment.first)
        return self.counts[here][:: len(first)], first @ self.chances[here].reshape(-1, len(first), 3)

    def tail(self, times):
        """The fields of a `Tail`, at ascending times."""
        forward = (self.jumps - sparse.diags_array(self.jumps.sum(axis=1))).T.tocsr()
        laws = [self.start]
        for step in np.diff([0, *times]):
            laws.append(expm_multiply(step * forward, laws[-1]))
        laws = np.array(laws[1:])
        won = (laws @ self.has_won).T[: self.process.species]
        return {"T1": laws @ (self.alive == 3), "TF": laws @ self._open, "won": won}

    @property
    def fastest_rate(self):
        return self.jumps.sum(axis=1).max()

    def _eliminated(self):
        """A function from rates of reward to the total that is collected from each state until fixation."""
        rows = self.jumps[self._open]
        within, exits = rows[:, self._open].tocoo(), rows @ (1.0 - self._open)
        half = np.abs(within.row - within.col).max(initial=1)
        band = np.zeros((len(exits), 2 * half + 1))
        band[within.row, half + within.col - within.row] = within.data
        _remove_states(band, exits)

        def total(rewards):
            totals = np.zeros(rewards.shape)
            totals[self._open] = _collect(band, np.array(rewards[self._open], float, order="C"))
            return totals

        return total


def _cutoff(process):
    """Where a Poisson law around the peak has fallen by 1e-16, or as far above a larger start."""
    size, weight = max(process.initial_size, math.ceil(process.peak)), 1.0
    while weight > 1e-16 and not process.fixed_size:
        size += 1
        weight *= process.peak / size
    return size


def _states(process, cutoff):
    """The counts and the state of the environment, ordered by size and then by the counts."""
    rows = [
        (*first, size - sum(first), 0)[:3]
        for size in range(cutoff if process.fixed_size else 1, cutoff + 1)
        for first in itertools.product(range(size + 1), repeat=process.species - 1)
        if sum(first) <= size
    ]
    levels = len(process.environment)
    return np.repeat(rows, levels, axis=0), np.tile(np.arange(levels), len(rows))


def _jumps(process, counts, levels):
    """Entry (a, b) is the rate from state a to state b. Nothing happens after fixation."""
    width, cutoff = len(process.environment), counts.sum(axis=1).max()

    def key(counts):
        return (counts.sum(axis=1) * (cutoff + 2) + counts[:, 0]) * (cutoff + 2) + counts[:, 1]

    keys, entries = key(counts[::width]), []
    for level, switches in enumerate(process.environment.transitions):
        here = np.flatnonzero((levels == level) & (np.count_nonzero(counts, axis=1) > 1))
        for change, rates in zip(process.changes, process.rates(counts[here], level), strict=True):
            after = counts[here] + change
            can = (rates > 0) & (after.sum(axis=1) <= cutoff)
            entries.append((rates[can], here[can], np.searchsorted(keys, key(after[can])) * width + level))
        entries += [(np.full(len(here), rate), here, here - level + to) for to, rate in enumerate(switches)]
    rates, origins, targets = map(np.concatenate, zip(*entries, strict=True))
    return sparse.csr_array((rates, (origins, targets)), shape=(len(counts),) * 2)


@numba.njit(cache=True)
def _remove_states(band, exits):
    """In place. The middle column gets each state's rate of leaving, and those left of it the detours."""
    half = band.shape[1] // 2
    for state in range(len(band)):
        onward = band[state, half + 1 :]
        band[state, half] = exits[state] + onward.sum()
        for gap in range(1, min(half, len(band) - 1 - state) + 1):
            row = band[state + gap, half - gap :]
            if row[0] > 0:
                share = row[0] = row[0] / band[state, half]
                exits[state + gap] += share * exits[state]
                rest = row[1:]
                for place in range(half):
                    rest[place] += share * onward[place]


@numba.njit(cache=True)
def _collect(band, totals):
    half, (count, columns) = band.shape[1] // 2, totals.shape
    for state in range(count):
        for gap in range(1, min(half, state) + 1):
            for column in range(columns):
                totals[state, column] += band[state, half - gap] * totals[state - gap, column]
    for state in range(count - 1, -1, -1):
        for gap in range(1, min(half, count - 1 - state) + 1):
            for column in range(columns):
                totals[state, column] += band[state, half + gap] * totals[state + gap, column]
        for column in range(columns):
            totals[state, column] /= band[state, half]
    return totals
