"""The laws of the times: the exponential of the generator, applied to the function 1 and to each win."""

import math
from dataclasses import dataclass

import numpy as np

from rpsfix.exact.krylov import evolved, first_group
from rpsfix.exact.spectral.filters import filtered_sums
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.stages import Stages
from rpsfix.exact.spectral.trial import NO_DIGIT
from rpsfix.exact.terms import EDGES

_SUMMING = 1e-13
_MAX_STEPS, _STEPS_PER_CHECK = 240, 6
MAX_BASIS_BYTES = 2.5e9
LAWS = 5  # P(T1 > t), P(TF > t), and the chance that each species has won by t


@dataclass
class Tails:
    """The values are each of the laws at each time, and then the error that no resolution removes."""

    problem: Problem
    times: np.ndarray  # positive and ascending
    tolerance: float

    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        later, by_group, errors = self.times, [], []
        while len(later):
            times, middle = first_group(later)
            later = later[len(times) :]
            shifted = Stages(self.problem, stages.count, stages.report, shift=30 / middle)
            shifted.prepare(stages.degree)
            tails, error, lasting = _Resolvent(shifted, degrees).laws_at(times, self.tolerance / 10)
            by_group.append(tails)
            # Rounding lets probability leak only while a run lasts.
            errors.append(error + self.problem.rounding_rate * times[-1] * np.minimum(abs(lasting), 1))
        laws = np.concatenate(by_group, axis=-1)
        return np.concatenate([*laws, np.max(errors, axis=0)[..., None] + _SUMMING], axis=-1)

    def scale(self, values: np.ndarray) -> np.ndarray:
        return np.append(np.ones(len(values) - 1), np.inf)

    def defect(self, values: np.ndarray) -> float:
        laws = values[:-1].reshape(LAWS, -1)
        return float(max(-laws.min(), laws.max() - 1, np.abs(laws[1:].sum(axis=0) - 1).max()))

    def rounding(self, values: np.ndarray) -> float:
        return min(float(values[-1]), NO_DIGIT)


class _Resolvent:
    """shift (shift - generator)^-1 on flat vectors, with a column for each law at each truncation.

    A vector holds a function's values in the three corners, and its coefficients on the edges and inside.
    """

    def __init__(self, stages: Stages, degrees: list[int]) -> None:
        self.stages, self.degrees, self._cuts = stages, degrees, np.tile(degrees, LAWS)
        self._inside = stages.problem.alive == 3
        self._edges = list(map(stages.edges_at, degrees))
        self._edge_shape = (3, *stages.rates.last_death.shape)
        self._start = stages.interior_start(degrees[-1]) if self._inside else []
        self._edge_start = None if self._inside else stages.edge_start()
        self._ends = np.cumsum([3, math.prod(self._edge_shape), *map(len, self._start)])

    def laws_at(self, times: np.ndarray, tolerance: float) -> tuple[np.ndarray, ...]:
        """[law, truncation, filter, time], its error, and the share of the runs that outlast one stop."""
        first, times, report = self.at_first(), self.stages.shift * times, self.stages.report
        most = max(3 * _STEPS_PER_CHECK, min(_MAX_STEPS, int(MAX_BASIS_BYTES / first.nbytes)))
        found = evolved(self.apply, first, self.at_start, times, tolerance, most, _STEPS_PER_CHECK, report)
        laws, errors, after_one = (
            part.reshape(LAWS, -1, *part.shape[1:]) for part in (*found, self.at_start(self.apply(first)))
        )
        return laws, errors.max(axis=0), after_one[1]

    def at_first(self) -> np.ndarray:
        """The laws at t = 0, as functions of the start."""
        stages, count = self.stages, len(self.degrees)
        corners = np.repeat(np.eye(3, LAWS, 2), count, axis=1)
        on_edges = np.zeros((*self._edge_shape, LAWS * count))
        one = np.outer(stages.edge_shares().sum(axis=1), stages.one)
        for column, edges in enumerate(self._edges, start=count):
            on_edges[stages.problem.edges, : edges.top + 1, :, column] = one[: edges.top + 1]
        alive = ~corners.any(axis=0)
        ones = enumerate(stages.traces.one[: len(self._start)] if self._inside else [], start=3)
        blocks = [np.outer(np.outer(one, stages.one), (d <= self._cuts) & alive) for d, one in ones]
        return np.vstack([corners, on_edges.reshape(-1, LAWS * count), *blocks])

    def apply(self, vectors: np.ndarray) -> np.ndarray:
        stages, count = self.stages, len(self.degrees)
        corners, (flat, *blocks) = vectors[:3], np.split(stages.shift * vectors, self._ends[:-1])[1:]
        won = stages.corner_inflow() @ corners[np.array(EDGES)][:, None]
        on_edges = flat.reshape(*self._edge_shape, -1) + won
        for first, edges in enumerate(self._edges):
            on_edges[..., first::count] = edges.solve(on_edges[..., first::count])
        if self._inside:
            source = list(map(np.add, blocks, stages.inflow(on_edges, self.degrees[-1])))
            blocks = stages.solve_interior(source, self._cuts)
        return np.vstack([corners, on_edges.reshape(flat.shape), *blocks])

    def at_start(self, vectors: np.ndarray) -> np.ndarray:
        """Entry [column, filter]."""
        _, flat, *blocks = np.split(vectors, self._ends[:-1])
        if self._edge_start is None:
            terms = np.vstack([np.zeros((3, len(self._cuts))), *map(np.dot, self._start, blocks)])
        else:
            terms = np.einsum("eda,edac->dc", self._edge_start, flat.reshape(*self._edge_shape, -1))
        return filtered_sums(terms[..., None], self.degrees * LAWS)[..., 0]
