"""The whole chain: the interior, which empties into the edges, which empty into the corners."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rpsfix.exact.lattice.cutoff import cutoff_error
from rpsfix.exact.lattice.elimination import Elimination
from rpsfix.exact.lattice.faces import INTERIOR, Face, Links, Present
from rpsfix.exact.lattice.iteration import Iteration
from rpsfix.exact.lattice.logarithms import as_floats, as_logarithms
from rpsfix.exact.lattice.reach import Method, Task, is_thrifty
from rpsfix.exact.lattice.region import pruned
from rpsfix.exact.lattice.traps import refuse_traps
from rpsfix.exact.terms import EDGES, Report, blank_result
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult

Solver = Elimination | Iteration

SMALLEST = 1e-300  # nearer to underflow, a float loses its digits
DIGITS_NEEDED = 1e3  # a probability is resolved if it is this much larger than the error of an iteration


class Quality(NamedTuple):
    """What is measured of an answer, to decide whether another method is called for."""

    solving: float
    """The error, but for `cut_off` and `strayed`."""
    cut_off: float
    cut_off_bound: float
    values: np.ndarray
    """Numbers whose absolute errors the error stands for."""
    strayed: float = 0.0
    """The probability of leaving the region that is kept."""
    rarest: float = 1.0
    """The least probability of an outcome that can happen, or 0 if a value is left unresolved."""
    underflow: bool = False
    """Whether long times may have magnified what was lost to underflow into a wrong digit."""

    @property
    def error(self) -> float:
        return float(self.solving + self.cut_off + self.strayed)


class Chain:
    """The faces that the process can visit, each named by who is present on it."""

    def __init__(self, task: Task, method: Method, report: Report, earlier: Quality | None = None) -> None:
        """`earlier` is from a cut-off of at most half the size."""
        self.task, self._earlier = task, earlier
        self.process, self.method, self.tolerance, self.report = task.process, method, task.tolerance, report
        alive = [set(present) for present in task.starts]
        self.corners = [(species,) for species in range(task.process.species)]
        self.edges: list[Present] = [edge for edge in EDGES if any(set(edge) <= some for some in alive)]
        self.has_interior = set(INTERIOR) in alive
        self.transient = [INTERIOR] * self.has_interior + self.edges
        every = INTERIOR, *EDGES, *self.corners
        self.faces = {present: Face(task.process, present, method.cutoff) for present in every}
        for highest in [INTERIOR] if self.has_interior else self.edges:
            self.faces[highest] = pruned(self.faces[highest], method.budget)
        self.links = {
            upper: Links(self.faces[upper], [self.faces[lower] for lower in _below(upper)], report)
            for upper in self.transient
        }
        self.longest = self._largest_exponent = 0.0

    def begin(self, law_on: Callable[[Face], np.ndarray], must_end: bool = True) -> dict[Present, np.ndarray]:
        """The initial law on each face, after a check of where it can lead."""
        starts = {present: law_on(self.faces[present]) for present in self.transient}
        refuse_traps(self.faces, self.links, starts, must_end)
        return starts

    def solver(self, present: Present, stopping: float = 0.0) -> Solver:
        """For the linear systems of one face, if the process is also stopped at this rate."""
        jumps, exits = self.links[present].jumps, self.links[present].exits + stopping
        if self.method.iterate and present == INTERIOR:
            leaving, shares = self.process.environment.leaving_rates, self.process.environment.shares
            # Many stops add up their errors, and the switches magnify those in a state that is soon left.
            growth = 30 if stopping else np.clip(max(leaving) / (np.dot(leaving, shares) or 1), 1, 1000)
            return Iteration(jumps, exits, self.tolerance / 100 / growth, self.report)
        thrifty = not stopping and is_thrifty(self.faces[present])
        return Elimination(jumps, exits, self.report, self.method.in_logarithms, thrifty)

    def solve(
        self, solver: Solver, sources: list[np.ndarray], rewards: list[np.ndarray]
    ) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """As `solver.solve`, for what cannot be negative, and in the chain's kind of number."""
        if isinstance(solver, Iteration):
            found = solver.solve(*([as_floats(vector) for vector in given] for given in (sources, rewards)))
            times, totals = ([self.numbers(np.maximum(vector, 0)) for vector in some] for some in found)
            return times, totals
        times, totals = map(list, solver.solve(sources, rewards))
        self.longest = max(self.longest, solver.longest)
        self._largest_exponent = max(self._largest_exponent, solver.largest_exponent)
        return times, totals

    def blank_result(self, parameters: Parameters) -> ExactResult:
        cutoff = None if self.process.fixed_size else self.method.cutoff
        return blank_result(parameters, "lattice", len(self.faces[INTERIOR]), cutoff)

    def numbers(self, values: np.ndarray) -> np.ndarray:
        return as_logarithms(values) if self.method.in_logarithms else values

    def winning_rates(self, edge: Present) -> list[np.ndarray]:
        """For the predator and the prey: the rate at which it wins, in each state of the edge."""
        return [flow.earnings() for flow in self.links[edge].flows.values()]

    def judge(self, solving: float, cut_off: float, values: np.ndarray) -> Quality:
        """Adds rounding to the error of `solving`, and tightens a bound on the effect of the cut-off."""
        # Each rate is rounded, and a probability is at worst a product of rates right across the lattice.
        rounding = np.finfo(float).eps * (100 + 4 * self.method.cutoff + 30 * self._largest_exponent)
        effect = cut_off
        # Where little limits the size, the bound falls slowly. Doubling the cut-off then shows its effect.
        if self._earlier and 1e-4 * self._earlier.cut_off_bound < cut_off < 0.9 * self._earlier.cut_off_bound:
            effect = np.fmin(cut_off, 2 * np.abs(values - self._earlier.values).max())
        return Quality(float(solving + rounding), float(effect), cut_off, values)

    def underflows(self, least: float, powers: int = 1) -> bool:
        """Whether a value may have lost digits, if it sums rates multiplied by so many long times."""
        return self.longest > 1e10 and not np.log(least) > np.log(SMALLEST) + powers * np.log(self.longest)

    def at_cutoff(self, present: Present, times: np.ndarray) -> tuple[float, float]:
        """The share of `times` that is spent where births are stopped, and the error that this causes."""
        links = self.links[present]
        there = times[links.at_cutoff][links.stopped_births > 0]
        if not len(there) or not (share := float(as_floats(there.sum() / times.sum()))) > 0:
            return 0.0, 0.0
        births = float(as_floats((times[links.at_cutoff] * links.stopped_births).sum()))
        return share, cutoff_error(self.process, self.method.cutoff, share, births)


def _below(present: Present) -> list[Present]:
    return list(EDGES) if present == INTERIOR else [(species,) for species in present]
