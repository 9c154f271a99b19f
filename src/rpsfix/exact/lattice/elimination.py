"""The linear systems of one face, solved by removing its states region by region."""

import numpy as np
from scipy import sparse

from rpsfix.exact.lattice.chain import Report, Vectors
from rpsfix.exact.lattice.dissection import Part, Step, dissect
from rpsfix.exact.lattice.fronts import Detours, Fronts, remove

# Beyond this, a piece is removed afresh whenever it is needed: twice the time, for a fraction of the memory.
_BYTES_KEPT = 2**30


class Elimination:
    """`rates` link the states of a face, and `exits` lead out of it. Results have full relative accuracy."""

    error = 0.0  # apart from rounding

    def __init__(
        self, rates: sparse.csr_array, exits: np.ndarray, coordinates: np.ndarray, report: Report
    ) -> None:
        self._outgoing, self._incoming, self._report = rates, rates.T.tocsr(), report
        self._spare = len(exits)
        self._exits = np.append(exits, 1.0)
        self._parts = list(dissect(coordinates, np.arange(len(exits), dtype=np.int32)))
        self._turn = np.empty(len(exits), np.int32)
        for turn, step in enumerate(step for part in self._parts for step in part.steps):
            self._turn[step.states] = turn
        self._kept: list[list[Fronts] | None] = []
        self._unjoined: list[Detours] = []
        self._bytes = 0

    def solve(self, sources: Vectors = (), rewards: Vectors = ()) -> tuple[Vectors, Vectors]:
        """For each source, the mean time in each state; for each reward rate, the total from each state."""
        times, totals = ([np.append(vector, 0.0) for vector in given] for given in (sources, rewards))
        for index in range(len(self._parts)):
            for fronts in self._fronts(index):
                for vector in times:
                    fronts.pass_on_source(vector)
                for vector in totals:
                    fronts.pass_on_reward(vector)
        for index in reversed(range(len(self._parts))):
            for fronts in reversed(self._fronts(index)):
                for vector in times:
                    fronts.restore_times(vector)
                for vector in totals:
                    fronts.restore_totals(vector)
        return [vector[:-1] for vector in times], [vector[:-1] for vector in totals]

    def _fronts(self, index: int) -> list[Fronts]:
        self._report()
        part = self._parts[index]
        if index < len(self._kept):
            return self._kept[index] or self._remove(part, first_time=False)
        removed = self._remove(part, first_time=True)
        self._bytes += sum(fronts.nbytes for fronts in removed)
        self._kept.append(removed if part.joins or self._bytes < _BYTES_KEPT else None)
        return removed

    def _remove(self, part: Part, first_time: bool) -> list[Fronts]:
        halves = [(np.zeros(1, int), self._unjoined.pop()) for _ in range(2 * part.joins)]
        removed = []
        for step in part.steps:
            self._report()
            regions, states, border, rates = self._gather(step, halves)
            fronts, detours = remove(states, border, rates, self._exits[states])
            if first_time:
                fronts.pass_on_reward(self._exits)  # leaving the face by way of a detour
            removed.append(fronts)
            halves = [(regions // 2, detours)]
        if first_time:
            self._unjoined.append(detours)
        return removed

    def _gather(self, step: Step, halves: list[tuple[np.ndarray, Detours]]) -> tuple[np.ndarray, ...]:
        """The regions of a step, and for each its removed states, its border and the rates among both.

        `halves` are the detours from earlier steps, with the region that each now belongs to.
        """
        regions = np.unique(np.concatenate([[0], step.regions, *(merged for merged, _ in halves)]))
        rows = np.searchsorted(regions, step.regions)
        link_rows, origins, targets, link_rates = self._links(step.states, rows)
        half_rows = [np.searchsorted(regions, merged)[:, None] for merged, _ in halves]
        borders = [(row, detours.border) for row, (_, detours) in zip(half_rows, halves, strict=True)]

        removed = _Table(len(regions), self._spare, [(rows, step.states)])
        neighbours = [(link_rows, origins), (link_rows, targets), *borders]
        border = _Table(len(regions), self._spare, neighbours, without=removed)
        size = removed.width + border.width

        def column(row: np.ndarray, states: np.ndarray) -> np.ndarray:
            inner, outer = removed.column(row, states), border.column(row, states)
            return np.where(outer < 0, np.maximum(inner, 0), removed.width + outer)

        rates = np.zeros((len(regions), size, size))
        rates[link_rows, column(link_rows, origins), column(link_rows, targets)] = link_rates
        for (row, states), (_, detours) in zip(borders, halves, strict=True):
            columns = column(row, states)
            places = ((row * size + columns) * size)[:, :, None] + columns[:, None, :]
            np.add.at(rates.reshape(-1), places.ravel(), detours.rates.ravel())
        return regions, removed.states, border.states, rates

    def _links(self, states: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, ...]:
        """Row, origin, target and rate of the jumps that touch these states and none removed earlier."""
        away, towards = self._outgoing[states].tocoo(), self._incoming[states].tocoo()
        turn = self._turn[states[:1]]
        out, back = self._turn[away.col] >= turn, self._turn[towards.col] > turn
        return (
            rows[np.concatenate([away.row[out], towards.row[back]])],
            np.concatenate([states[away.row[out]], towards.col[back]]),
            np.concatenate([away.col[out], states[towards.row[back]]]),
            np.concatenate([away.data[out], towards.data[back]]),
        )


class _Table:
    """The distinct states named for each row, in `states`, which is filled up with the spare state."""

    def __init__(
        self,
        height: int,
        spare: int,
        entries: list[tuple[np.ndarray, np.ndarray]],
        without: "_Table | None" = None,
    ) -> None:
        self._base = spare + 1
        keys = np.sort(np.concatenate([(rows * self._base + states).ravel() for rows, states in entries]))
        rows, states = np.divmod(keys[np.diff(keys, prepend=-1) > 0], self._base)
        wanted = (states < spare) & (without.column(rows, states) < 0 if without else True)
        rows, states = rows[wanted], states[wanted]
        self._keys = np.append(rows * self._base + states, height * self._base)
        self._firsts = np.searchsorted(rows, np.arange(height + 1))
        self.width = int(np.diff(self._firsts).max())
        self.states = np.full((height, self.width), spare)
        self.states[rows, np.arange(len(rows)) - self._firsts[rows]] = states

    def column(self, rows: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Where each state stands in its row, or -1 if it is not there."""
        keys = rows * self._base + states
        found = np.searchsorted(self._keys, keys)
        return np.where(self._keys[found] == keys, found - self._firsts[rows], -1)
