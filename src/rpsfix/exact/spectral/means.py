"""The probabilities and mean times, as the columns of one backward solve."""

import numpy as np

from rpsfix.exact.spectral.filters import filtered_sums
from rpsfix.exact.spectral.generator import EdgeSystem
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.stages import Stages

# For each edge: reaching it, the share of its first species then, and a win of its first species.
REACHED, SHARE, WON = slice(0, 3), slice(3, 6), slice(6, 9)
FIXED = slice(9, 12)
# The time spent in each stage, and its switches over the fastest rate of switching.
T1, SWITCHES1, T2, SWITCHES2 = 12, 13, 14, 15
# The fixation time, counted only if this species wins.
TIMED = slice(16, 19)
# The order of the mean time from the slowest start: in Stage 1, and on the slowest edge.
LONGEST = slice(19, 21)
_TIMES = slice(T1, TIMED.stop)

# A coefficient of the lowest mode, divided by that of the function 1, is the mean over all compositions.
_ONE_ON_AN_EDGE, _ONE_INSIDE = 2.45, 5.5
_VERY_SLOW = 2e4  # the longest time, in units of the typical one
_SUMMING = 1e-14  # the rounding of a series, relative to the largest value of its function
_SETTLED = 0.3  # the relative error that a longest time may have


def _timers(stages: Stages) -> np.ndarray:
    """The rates at which the two clocks of a stage run, as functions of the size."""
    leaving = np.array(stages.problem.environment.leaving_rates)
    return np.stack([stages.one, leaving / (leaving.max() or 1) @ stages.rates.in_level], axis=1)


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
    means[..., [T2, SWITCHES2]] = solved[..., 2:]
    # Time spent in a state counts towards each winner with the probability that this one wins from there.
    means[..., TIMED] = edges.solve(means[..., FIXED])
    return means


class Means:
    """The question that `solve` always asks. Without `timed`, it leaves out the times given the winner."""

    def __init__(self, problem: Problem, tolerance: float, timed: bool = True) -> None:
        self.problem, self.tolerance, self.timed = problem, tolerance, timed

    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        terms = np.zeros((degrees[-1] + 1, len(degrees), LONGEST.stop))
        (_from_interior if self.problem.alive == 3 else _from_edges)(stages, degrees, terms)
        return filtered_sums(terms, degrees)

    def scale(self, values: np.ndarray) -> np.ndarray:
        times, longest, _ = self._times(values)
        scale = np.ones(len(values))
        # A time far below the longest rests on the small chance of getting there. Its error then dwarfs all
        # others, and a single series can seem settled by accident. So it gets up to ten times the margin.
        scale[_TIMES] = times / np.clip(longest / times / 10, 1, 10)
        # A truncation that misses how long a trap lasts would miss its part in the times, however rare it is.
        scale[LONGEST] = np.where(values[LONGEST] > 0, values[LONGEST], 1) * _SETTLED / self.tolerance
        # Two species have so few values that they invite the same accident, and their degrees are cheap.
        return scale / (1 if self.problem.alive == 3 else 4)

    def defect(self, values: np.ndarray) -> float:
        return max(abs(values[REACHED].sum() - 1), abs(values[FIXED].sum() - 1))

    def rounding(self, values: np.ndarray) -> float:
        times, _, rounding = self._times(values)
        return float(rounding[np.isfinite(times)].max(initial=_SUMMING))

    def _times(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each column of a time: its mean time, the longest from any start, and its rounding.

        The mean is infinite where nothing is asked of it: if it is 0, or will not be given.
        """
        first, second = values[LONGEST]
        longest = np.array([first, first, second, second, *[first + second] * 3])
        chances = np.concatenate([np.ones(4), values[FIXED]])
        asked = (values[_TIMES] != 0) & (chances > self.tolerance)
        times = np.where(asked, np.abs(values[_TIMES]), np.inf) / np.where(asked, chances, 1)
        # The probability that leaks while the process lasts may be counted where the time is longest.
        lasting = np.repeat([abs(values[T1]), abs(values[T1]) + abs(values[T2])], [2, 5])
        rate = self.problem.rounding_rate
        rounding = np.maximum(rate * longest, (_SUMMING + rate * lasting) * longest / times) + _SUMMING
        rounding[2:] *= 1 + 3 * second / (first + second)  # solutions on the edges are not polished
        bearable = max(self.tolerance / 2, 1.5 * rounding[:4].max()) if self.timed else 0
        times[4:][rounding[4:] > bearable] = np.inf
        return times, longest, rounding


def _longest_on_edges(means: np.ndarray) -> float:
    return float(np.abs(means[:, 2, :, T2]).max() / _ONE_ON_AN_EDGE)


def _from_edges(stages: Stages, degrees: list[int], terms: np.ndarray) -> None:
    start = stages.edge_start()
    for index, degree in enumerate(degrees):
        means = edge_means(stages, stages.edges_at(degree))
        terms[:, index, : TIMED.stop] = np.einsum("eda,edac->dc", start, means)[: len(terms)]
        terms[0, index, LONGEST] = 0, _longest_on_edges(means)


def _from_interior(stages: Stages, degrees: list[int], terms: np.ndarray) -> None:
    top, count = degrees[-1], len(degrees)
    systems = list(dict.fromkeys(map(stages.edges_at, degrees)))
    chosen, timers = [systems.index(stages.edges_at(degree)) for degree in degrees], _timers(stages)
    on_edges = [edge_means(stages, edges) for edges in systems]
    inflow = stages.inflow(np.concatenate(on_edges, axis=-1), top)
    source = [block.reshape(len(block), len(systems), -1)[:, chosen] for block in inflow]
    for block, constant in zip(source, stages.traces.one, strict=False):
        block[..., T1 : SWITCHES1 + 1] = (constant[:, None, None] * timers).reshape(-1, 1, 2)
    repeated = [block[..., : TIMED.start].reshape(len(block), -1) for block in source]
    solved = stages.solve_interior(repeated, np.repeat(degrees, TIMED.start))
    inside = np.abs(solved[0].reshape(-1, count, TIMED.start)[..., T1]).max(axis=0) / _ONE_INSIDE
    terms[0, :, LONGEST] = np.c_[inside, [_longest_on_edges(on_edges[index]) for index in chosen]]
    slow = terms[0, -1, LONGEST].sum() * stages.problem.typical_rate > _VERY_SLOW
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
