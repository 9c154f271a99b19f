"""The probabilities and mean times, as the columns of one backward solve."""

import numpy as np

from rpsfix.exact.spectral.filters import filtered_sums
from rpsfix.exact.spectral.generator import EdgeSystem
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.stages import Stages

# For each edge: reaching it, the share of its first species then, and a win of its first species.
REACHED, SHARE, WON = slice(0, 3), slice(3, 6), slice(6, 9)
FIXED = slice(9, 12)
# The time spent in each stage, and the part of it that is spent at K+.
T1, T1_ABUNDANT, T2, T2_ABUNDANT = 12, 13, 14, 15
# The fixation time, counted only if this species wins.
TIMED = slice(16, 19)
# The order of the mean time from the slowest start.
LONGEST = 19

_VERY_SLOW = 2e4  # the longest time, in units of the typical one


def _timers(stages: Stages) -> np.ndarray:
    """The rates at which the two clocks of a stage run, as functions of the size."""
    return np.stack([stages.one, stages.rates.in_level[-1]], axis=1)


def edge_means(stages: Stages, edges: EdgeSystem) -> np.ndarray:
    """The columns, as functions of a start on the edges."""
    times, shares = _timers(stages), stages.edge_shares()
    constant = np.tile(shares.sum(axis=1)[:, None, None] * times, (3, 1, 1, 1))
    solved = edges.solve(np.concatenate([stages.corner_inflow(), constant], axis=-1))
    means = np.zeros((*solved.shape[:3], TIMED.stop))
    for edge in range(3):
        own = means[edge]
        own[..., REACHED.start + edge] = constant[edge, ..., 0]
        own[..., SHARE.start + edge] = np.outer(shares[:, 0], times[:, 0])
        own[..., WON.start + edge] = own[..., FIXED.start + edge] = solved[edge, ..., 0]
        own[..., FIXED.start + (edge + 1) % 3] = solved[edge, ..., 1]
    means[..., [T2, T2_ABUNDANT]] = solved[..., 2:]
    # Time spent in a state counts towards each winner with the probability that this one wins from there.
    means[..., TIMED] = edges.solve(means[..., FIXED])
    return means


class Means:
    """The question that `solve` always asks."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        terms = np.zeros((degrees[-1] + 1, len(degrees), LONGEST + 1))
        (_from_interior if self.problem.alive == 3 else _from_edges)(stages, degrees, terms)
        return filtered_sums(terms, degrees)

    def scale(self, values: np.ndarray) -> np.ndarray:
        scale = np.ones(len(values))
        first, second = abs(values[T1]), abs(values[T2])
        scale[[T1, T1_ABUNDANT]], scale[[T2, T2_ABUNDANT]] = first or 1, second
        scale[TIMED], scale[LONGEST] = first + second, np.inf
        return scale

    def defect(self, values: np.ndarray) -> float:
        return max(abs(values[REACHED].sum() - 1), abs(values[FIXED].sum() - 1))

    def rounding(self, values: np.ndarray) -> float:
        """The rate of the slowest decay is what remains of far larger rates, and has their absolute error."""
        return 1e-14 + 8e-17 * abs(values[LONGEST]) * self.problem.typical_rate


def _from_edges(stages: Stages, degrees: list[int], terms: np.ndarray) -> None:
    start = stages.edge_start()
    for index, degree in enumerate(degrees):
        means = edge_means(stages, stages.edges_at(degree))
        terms[:, index, :LONGEST] = np.einsum("eda,edac->dc", start, means)[: len(terms)]
        terms[0, index, LONGEST] = np.abs(means[:, 2, :, T2]).max()


def _from_interior(stages: Stages, degrees: list[int], terms: np.ndarray) -> None:
    top, count = degrees[-1], len(degrees)
    systems = list(dict.fromkeys(map(stages.edges_at, degrees)))
    chosen, timers = [systems.index(stages.edges_at(degree)) for degree in degrees], _timers(stages)
    inflow = stages.inflow(np.concatenate([edge_means(stages, edges) for edges in systems], axis=-1), top)
    source = [block.reshape(len(block), len(systems), -1)[:, chosen] for block in inflow]
    for block, constant in zip(source, stages.traces.one, strict=False):
        block[..., T1 : T1_ABUNDANT + 1] = (constant[:, None, None] * timers).reshape(-1, 1, 2)
    repeated = [block[..., : TIMED.start].reshape(len(block), -1) for block in source]
    solved = stages.solve_interior(repeated, np.repeat(degrees, TIMED.start))
    # The lowest mode of the function 1 has the coefficient 5.5.
    lowest = solved[0].reshape(-1, count, TIMED.start)
    terms[0, :, LONGEST] = np.abs(lowest[..., [T1, T2]]).sum(axis=-1).max(axis=0) / 5.5
    slow = terms[0, -1, LONGEST] * stages.problem.typical_rate > _VERY_SLOW
    if slow:
        solved = stages.polished(solved, repeated, np.repeat(degrees, TIMED.start))
    winners = [
        (block.reshape(len(block), count, -1)[..., FIXED] + edges[..., TIMED]).reshape(len(block), -1)
        for block, edges in zip(solved, source, strict=True)
    ]
    timed = stages.solve_interior(winners, np.repeat(degrees, 3))
    if slow:
        timed = stages.polished(timed, winners, np.repeat(degrees, 3))
    start = stages.interior_start(top)
    terms[3:, :, : TIMED.start] = np.reshape(list(map(np.dot, start, solved)), (top - 2, count, -1))
    terms[3:, :, TIMED] = np.reshape(list(map(np.dot, start, timed)), (top - 2, count, -1))
