"""The linear systems of one face, solved by removing its states box by box."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from rpsfix.exact.lattice.dissection import Dissection, Step
from rpsfix.exact.lattice.fronts import Fronts, sojourn
from rpsfix.exact.lattice.jumps import Jumps, Vectors
from rpsfix.exact.lattice.logarithms import as_logarithms, largest_exponent
from rpsfix.exact.terms import Report

# By dimension: the most states whose boxes are removed side by side. Larger pieces leave fewer cuts to keep.
THRIFTY_PIECE = {1: 2**17, 2: 2**17, 3: 2**13}
LARGEST_PIECE = {1: 2**16, 2: 2**14, 3: 2**12}
_MOST_STRETCHES = 6
_REMOVED, _BORDER = 0, 1


class _Detours(NamedTuple):
    """The rates between the `border` positions of half boxes, by way of their removed states."""

    parents: np.ndarray
    border: np.ndarray
    rates: np.ndarray


class Elimination:
    """`jumps` link the states of a face, and `exits` lead out of it. Results have full relative accuracy.

    A time too long for a float raises an OverflowError, unless the work is done `in_logarithms`.
    If `thrifty`, a piece is removed afresh whenever it is needed: twice the time, in far less memory.
    """

    error = 0.0  # apart from rounding

    def __init__(
        self,
        jumps: Jumps,
        exits: np.ndarray,
        report: Report,
        in_logarithms: bool = False,
        thrifty: bool = False,
    ) -> None:
        self._jumps, self._report, self._thrifty = jumps, report, thrifty
        self._lift: Any = as_logarithms if in_logarithms else np.asarray
        self._exits = self._padded(exits, 1.0)
        self._parts: list[tuple[list[Step], int]] = []
        if len(exits):
            self._dissection = Dissection(jumps.places)
            most = (THRIFTY_PIECE if thrifty else LARGEST_PIECE)[len(jumps.places)]
            self._parts = list(self._dissection.parts(most // jumps.levels))
        self._kept: list[list[Fronts] | None] = []
        self._unjoined: list[_Detours] = []
        self.longest = 0.0
        """The most time that can be spent in one state. It magnifies what is lost to underflow."""
        self.largest_exponent = 0.0

    def solve(self, sources: Vectors = (), rewards: Vectors = ()) -> tuple[Vectors, Vectors]:
        """For each source, the mean time in each state; for each reward rate, the total from each state."""
        times, totals = ([self._padded(vector, 0.0) for vector in given] for given in (sources, rewards))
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
        real = slice(-self._jumps.levels)
        return [vector[real] for vector in times], [vector[real] for vector in totals]

    def _padded(self, vector: np.ndarray, spare: float) -> np.ndarray:
        padded: np.ndarray = self._lift(np.full(len(vector) + self._jumps.levels, spare))
        padded[: len(vector)] = vector
        return padded

    def _fronts(self, index: int) -> list[Fronts]:
        self._report()
        first_time = index == len(self._kept)
        if not first_time and (kept := self._kept[index]):
            return kept
        steps, joins = self._parts[index]
        removed, halves = [], [self._unjoined.pop() for _ in range(joins)]
        for step in steps:
            self._report()
            fronts, halves = self._remove(step, halves)
            if first_time:
                fronts.pass_on_reward(self._exits)  # leaving the face by way of a detour
            removed.append(fronts)
        if first_time:
            self._unjoined += halves
            self._kept.append(removed if joins or not self._thrifty else None)
        return removed

    def _remove(self, step: Step, halves: list[_Detours]) -> tuple[Fronts, list[_Detours]]:
        boxes = _Boxes(self._jumps, self._dissection, step, halves)
        removed, border = boxes.states
        within, outward, entering = (
            boxes.add_detours(self._lift(boxes.direct_rates(*block)), *block)
            for block in ((_REMOVED, _REMOVED), (_REMOVED, _BORDER), (_BORDER, _REMOVED))
        )
        times = sojourn(within, self._exits[removed][..., None] + outward @ np.ones((border.shape[1], 1)))
        onward = times @ outward
        if self._lift is as_logarithms:
            self.largest_exponent = max(self.largest_exponent, *map(largest_exponent, (times, onward)))
        elif np.isfinite(longest := times.max(initial=0)):
            self.longest = max(self.longest, float(longest))
        else:
            raise OverflowError
        detours = boxes.add_detours(entering @ onward, _BORDER, _BORDER)
        positions, shift = boxes.positions[_BORDER], self._dissection.upper_half(step.depth)
        sides = (slice(step.lower_halves), positions), (slice(step.lower_halves, None), positions + shift)
        halves = [_Detours(step.parents[side], at, detours[side]) for side, at in sides if len(detours[side])]
        return Fronts(removed, border, times, onward, entering), halves


class _Boxes:
    """The boxes of one step. Each list has an entry for what is removed, and one for the border."""

    def __init__(self, jumps: Jumps, dissection: Dissection, step: Step, halves: list[_Detours]) -> None:
        self._jumps, self._moves, self._halves = jumps, jumps.moves @ dissection.strides, halves
        self.positions, self._sites, self.states, self._orders = [], [], [], []
        for positions in dissection.positions[step.depth]:
            sites = dissection.sites(step.corners[:, None] + positions)
            used = (sites >= 0).any(axis=0)
            self.positions.append(positions[used])
            self._orders.append(positions[used].argsort())
            self._sites.append(sites := sites[:, used].astype(np.intp))
            states = sites[..., None] * jumps.levels + np.arange(jumps.levels)
            self.states.append(states.reshape(len(sites), -1))
        self._stretches = [[self._stretch(one.border, at) for at in (_REMOVED, _BORDER)] for one in halves]

    def direct_rates(self, origin: int, target: int) -> np.ndarray:
        sites, levels = self._sites[origin], np.arange(self._jumps.levels)
        (boxes, height), width = sites.shape, len(self.positions[target])
        rates = np.zeros((boxes, height, len(levels), width, len(levels)))
        found, columns = self._find((self._moves[:, None] + self.positions[origin]).ravel(), target)
        moves, rows = np.divmod(found, max(height, 1))
        values = self._jumps.rates[moves, sites[:, rows]] * (sites[:, rows, None] >= 0)
        rates[:, rows[:, None], levels, columns[:, None], levels] = values
        if origin == target:
            np.einsum("biaic->biac", rates)[:] = self._jumps.transitions
        return rates.reshape(boxes, height * len(levels), width * len(levels))

    def add_detours(self, rates: np.ndarray, origin: int, target: int) -> np.ndarray:
        for half, stretches in zip(self._halves, self._stretches, strict=True):
            whole = len(half.parents) == len(rates)
            into = rates if whole else rates[half.parents]
            blocks = itertools.product(stretches[origin], stretches[target])
            for (old_rows, rows), (old_columns, columns) in blocks:
                if not isinstance(rows, slice) and not isinstance(columns, slice):
                    old_rows, rows = old_rows[:, None], rows[:, None]
                into[:, rows, columns] += half.rates[:, old_rows, old_columns]
            if not whole:
                rates[half.parents] = into
        return rates

    def _find(self, positions: np.ndarray, part: int) -> tuple[np.ndarray, np.ndarray]:
        """Which of these positions belong to the part, and where they stand in it."""
        known, order = self.positions[part], self._orders[part]
        if not len(known):
            return order, order
        nearest = order.take(known.searchsorted(positions, sorter=order), mode="clip")
        found = np.flatnonzero(known[nearest] == positions)
        return found, nearest[found]

    def _stretch(self, border: np.ndarray, part: int) -> list[Any]:
        """Pairs of indices, of states on the border of a half and in this part. Slices are the quickest."""
        old, new = self._find(border, part)
        levels = self._jumps.levels
        breaks = 1 + np.flatnonzero((old[1:] != old[:-1] + 1) | (new[1:] != new[:-1] + 1))
        if len(breaks) >= _MOST_STRETCHES:
            old, new = ((sites[:, None] * levels + np.arange(levels)).ravel() for sites in (old, new))
            return [(old, new)]
        stretches = itertools.pairwise([0, *breaks.tolist(), len(old)] if len(old) else [])
        return [[slice(at[a] * levels, (at[b - 1] + 1) * levels) for at in (old, new)] for a, b in stretches]
