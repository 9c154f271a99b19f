"""Each species' chance of winning from every start of one size."""

import numpy as np

from rpsfix.exact.spectral.means import FIXED, edge_means
from rpsfix.exact.spectral.polynomials import edge_modes, radial_modes
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.stages import Stages
from rpsfix.exact.terms import EDGES

_ROWS_AT_ONCE, _MODES_AT_ONCE = 24, 10**7


class EveryStart:
    """The values are the three chances for each row of `counts` in turn. No filter suits every start."""

    def __init__(self, problem: Problem) -> None:
        self.problem, size = problem, problem.size
        n1, first_two = np.triu_indices(size + 1) if problem.alive == 3 else (np.arange(size + 1), size)
        self.counts = np.stack(np.broadcast_arrays(n1, first_two - n1, size - first_two), axis=1)

    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        counts, alive = self.counts, np.count_nonzero(self.counts, axis=1)
        chances = np.zeros((len(counts), len(degrees), 3))
        chances[alive == 1] = counts[alive == 1, None] > 0
        on_edges = np.stack([edge_means(stages, stages.edges_at(top))[..., FIXED] for top in degrees], axis=3)
        for edge in self.problem.edges:
            first, second = counts[:, EDGES[edge]].T
            rows = np.flatnonzero((alive == 2) & (first > 0) & (second > 0))
            degrees_kept = slice(stages.edges_at(degrees[-1]).top + 1)
            at_size = np.einsum("lda,datc->dtc", stages.rates.start, on_edges[edge])[degrees_kept]
            at_once = _MODES_AT_ONCE // len(at_size)
            for some in (rows[row : row + at_once] for row in range(0, len(rows), at_once)):
                modes = edge_modes(first[some], second[some], len(at_size) - 1)
                chances[some] = np.tensordot(modes, at_size, (0, 0))
                stages.report()
        if (alive == 3).any():
            self._fill_interior(chances, stages, on_edges.reshape(*on_edges.shape[:3], -1), degrees)
        return chances.swapaxes(0, 1).reshape(len(degrees), 1, -1)

    def _fill_interior(
        self, chances: np.ndarray, stages: Stages, on_edges: np.ndarray, degrees: list[int]
    ) -> None:
        top, size = degrees[-1], self.problem.size
        source, cuts = stages.inflow(on_edges, top), np.repeat(degrees, 3)
        solved = stages.polished(stages.solve_interior(source, cuts), source, cuts)
        at_size = np.zeros((top - 2, on_edges.shape[-1], top + 1))
        start = stages.rates.start.sum(axis=0)
        for d, block in enumerate(solved, start=3):
            at_size[: d - 2, :, d] = start[d] @ block.reshape(d - 2, -1, block.shape[-1])
        by_third = np.argsort(self.counts[:, 2], kind="stable")
        line_of = np.split(by_third, np.cumsum(np.arange(size + 1, 0, -1)))
        for first in range(1, size - 1, _ROWS_AT_ONCE):
            thirds = np.arange(first, min(first + _ROWS_AT_ONCE, size - 1))
            radial = at_size @ radial_modes(thirds, size, top).swapaxes(0, 1)
            lines = [line_of[n3][1:-1] for n3 in thirds]
            n1, n2, _ = self.counts[np.concatenate(lines)].T
            along = np.split(edge_modes(n1, n2, top - 1)[2:].T, np.cumsum([len(line) for line in lines]))
            for index, line in enumerate(lines):
                chances[line] = (along[index] @ radial[..., index]).reshape(len(line), -1, 3)
            stages.report()

    def scale(self, values: np.ndarray) -> np.ndarray:
        return np.ones(1)

    def defect(self, values: np.ndarray) -> float:
        return float(np.abs(values.reshape(-1, 3).sum(axis=1) - 1).max())

    def rounding(self, values: np.ndarray) -> float:
        return 1e-13
