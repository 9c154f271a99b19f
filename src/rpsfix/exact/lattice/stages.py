"""The whole chain: the interior, which empties into the edges, which empty into the corners."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from rpsfix.exact.lattice.chain import EDGES, INTERIOR, Face, Report, size_cutoff
from rpsfix.exact.lattice.elimination import Elimination
from rpsfix.exact.lattice.iteration import Iteration
from rpsfix.model.parameters import Parameters

Present = tuple[int, ...]
Solver = Elimination | Iteration


def cutoff_for(parameters: Parameters, tolerance: float) -> int:
    return size_cutoff(parameters, weight=min(tolerance, 1e-3) / 1000)


class Chain:
    """The faces that the process can visit from `starts`, each named by who is present on it."""

    def __init__(
        self,
        parameters: Parameters,
        starts: Iterable[Present],
        tolerance: float,
        iterate: bool,
        report: Report,
    ) -> None:
        self.parameters, self.tolerance, self.report = parameters, tolerance, report
        self.cutoff, self._iterate = cutoff_for(parameters, tolerance), iterate
        alive = [set(present) for present in starts]
        self.corners = [(species,) for species in range(parameters.species_count)]
        self.edges: list[Present] = [edge for edge in EDGES if any(set(edge) <= some for some in alive)]
        self.has_interior = set(INTERIOR) in alive
        self.transient = [INTERIOR] * self.has_interior + self.edges
        self.faces = {
            present: Face(parameters, present, self.cutoff) for present in (INTERIOR, *EDGES, *self.corners)
        }
        # `flows[upper][lower]` holds the rates from one face to another with a species fewer.
        self.flows: dict[Present, dict[Present, sparse.csr_array]] = {
            upper: {
                lower: self.faces[upper].rates_into(self.faces[lower])
                for lower in (EDGES if upper == INTERIOR else [(species,) for species in upper])
            }
            for upper in self.transient
        }

    def solver(self, present: Present, stopping: float = 0.0) -> Solver:
        """For the linear systems of one face, if the process is also stopped at this rate."""
        face = self.faces[present]
        rates = face.rates_within(self.report)
        exits = sum((flow.sum(axis=1) for flow in self.flows[present].values()), np.full(len(face), stopping))
        if self._iterate and present == INTERIOR:
            return Iteration(face, rates, exits, self.tolerance / 100, self.report)
        return Elimination(rates, exits, face.coordinates(), self.report)

    def winning_rates(self, edge: Present) -> list[np.ndarray]:
        """For the predator and the prey: the rate at which it wins, in each state of the edge."""
        return [flow.sum(axis=1) for flow in self.flows[edge].values()]

    def rounding(self) -> float:
        """Each rate is rounded, and a probability is at worst a product of rates right across the lattice."""
        return float(np.finfo(float).eps * (100 + 4 * self.cutoff))

    def share_at_cutoff(self, present: Present, times: np.ndarray) -> float:
        """The part of `times` that is spent where births are stopped."""
        face = self.faces[present]
        if face.fixed_size or not times.sum() > 0:
            return 0.0
        return float(abs(face.by_level(times)[face.counts.sum(axis=1) == self.cutoff].sum()) / times.sum())
