"""The backward equations of both stages, for one count of functions of the size.

A function on the edges is an array [edge, d, function of the size, column]. A function in the interior
is a list with an array [(k, function of the size), column] for each degree from 3 up.
"""

import numpy as np

from rpsfix.exact.spectral.blocks import Elimination, Row
from rpsfix.exact.spectral.boundary import edge_ends, edge_shares, traces_up_to
from rpsfix.exact.spectral.generator import EdgeSystem, interior_row
from rpsfix.exact.spectral.polynomials import edge_modes, start_modes
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.terms import EDGES, Report

Interior = list[np.ndarray]


def edge_degree(degree: int) -> int:
    """Stage 2 is cheap, so it gets degrees to spare."""
    return 2 * degree + 8


def room_for(degree: int) -> int:
    """Tables come in a few sizes only, so that neighbouring points find them in the caches."""
    return 16 * -(-degree // 16)


class Stages:
    """Solves (shift - generator) u = source."""

    def __init__(self, problem: Problem, count: int, report: Report, shift: float = 0) -> None:
        self.problem, self.count, self.report, self.shift = problem, count, report, shift
        self.elimination = Elimination()

    def prepare(self, degree: int) -> None:
        """Get ready for any truncation up to `degree`. The elimination so far is kept."""
        problem, room = self.problem, room_for(degree)
        self.degree, self._room = degree, room
        self._edges: dict[int, EdgeSystem] = {}
        if problem.alive == 3:
            self.rates, self.traces = problem.rates(self.count, edge_degree(room), room), traces_up_to(room)
        else:
            self.rates = problem.rates(self.count, room, 1)

    @property
    def coarser(self) -> list[int]:
        """Two lower truncations. How far their answers are from that at `degree` estimates its error."""
        step = 0 if self.problem.is_complete(self.degree) else max(2, round(self.degree / 20))
        return [self.degree - 2 * step, self.degree - step]

    def edges_at(self, truncation: int) -> EdgeSystem:
        """Truncations of Stage 1 share one Stage 2, except for one whose answer is to show its error too."""
        top = truncation
        if self.problem.alive == 3:
            top = edge_degree(truncation) - 1 if truncation == self.coarser[0] else edge_degree(self.degree)
            top = min(top, self.problem.last_degree)
        if top not in self._edges:
            room = len(self.rates.neutral) - 1
            pairs = {edge: self.problem.pairs(EDGES[edge], room) for edge in self.problem.edges}
            self._edges[top] = EdgeSystem(self.rates, pairs, self.shift, top)
        return self._edges[top]

    def row(self, d: int) -> Row:
        pairs = self.problem.pairs((0, 1, 2), self._room)
        return interior_row(self.rates, pairs, self.problem.reach, self.shift, d)

    def solve_interior(self, source: Interior, degrees: np.ndarray) -> Interior:
        """Column c is truncated at `degrees[c]`."""
        for block in range(len(self.elimination), len(source)):
            self.elimination.add(self.row(block + 3))
            self.report()
        return self.elimination.solve(source, degrees - 2)

    def polished(self, solution: Interior, source: Interior, degrees: np.ndarray) -> Interior:
        """One step of iterative refinement. If the process is very slow, it gains two or three digits."""
        residual = []
        for here, rest in enumerate(source):
            near = [(block, here + offset) for offset, block in self.row(here + 3).items()]
            residual.append(rest - sum(block @ solution[at] for block, at in near if at < len(source)))
        return list(map(np.add, solution, self.solve_interior(residual, degrees)))

    @property
    def one(self) -> np.ndarray:
        """The function of the size that is 1 everywhere."""
        return np.asarray(self.rates.in_level.sum(axis=0))

    def edge_shares(self) -> np.ndarray:
        return edge_shares(len(self.rates.neutral) - 1)

    def corner_inflow(self) -> np.ndarray:
        """A function on the edges: the rate at which each of an edge's two species wins."""
        ends = edge_ends(len(self.rates.neutral) - 1)
        inflow = self.rates.last_death[..., None] * ends[:, None]
        return np.asarray(self.problem.last_replacements()[:, None, None] * inflow)

    def inflow(self, on_edges: np.ndarray, degree: int) -> Interior:
        """The rate of leaving the interior, times a function of where that leads."""
        before = self.problem.before_arrival(on_edges)
        inflow = []
        for d in range(3, degree + 1):
            lost = (self.rates.loss[d, 2:d] @ before[:, 2:d]).reshape(3, d - 2, -1)
            inflow.append(self.traces.gather(d, lost).reshape(-1, on_edges.shape[-1]))
        return inflow

    def interior_start(self, degree: int) -> list[np.ndarray]:
        """For each degree, the row that evaluates an interior function at the start."""
        rows = sum(
            start_modes(counts, self._room)[: degree + 1, :, None] * start[: degree + 1, None]
            for counts, start in zip(self.problem.starts, self.rates.start, strict=True)
        )
        return [rows[d, : d - 2].ravel() for d in range(3, degree + 1)]

    def edge_start(self) -> np.ndarray:
        """Entry [edge, d, function of the size] evaluates a function on the edges at the start."""
        top = len(self.rates.neutral) - 1
        counts = {starts: np.array(starts).T for starts in self.problem.starts}  # levels mostly share theirs
        modes = {at: [edge_modes(n[i], n[j], top).mean(1) for i, j in EDGES] for at, n in counts.items()}
        by_level = [modes[starts] for starts in self.problem.starts]
        return np.asarray(np.einsum("led,lda->eda", by_level, self.rates.start))
