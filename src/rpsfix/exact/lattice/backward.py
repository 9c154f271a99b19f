"""The winner from every start: the chances on the edges are the boundary values of those in the interior."""

import numpy as np

from rpsfix.exact.lattice.chain import DIGITS_NEEDED, SMALLEST, Chain, Quality
from rpsfix.exact.lattice.faces import INTERIOR, Flow, Present
from rpsfix.exact.lattice.logarithms import as_floats
from rpsfix.exact.terms import EDGES, ByStart


def solve_backward(chain: Chain) -> tuple[ByStart, Quality]:
    """All counts of the initial size, each species' probability of winning from there, and the error."""
    size, first = chain.process.initial_size, np.array(chain.process.environment.first)
    winners = np.eye(3)[: len(chain.corners)]
    counts, fixation = [size * winners.astype(int)], [winners]
    chances: dict[Present, dict[int, np.ndarray]] = {}
    # The time spent from all the starts together shows how much the cut-off matters.
    laws = chain.begin(lambda face: np.outer(face.sizes == size, first).ravel())
    slip = cut_off = 0.0
    for present in reversed(chain.transient):
        face, solver, flows = chain.faces[present], chain.solver(present), chain.links[present].flows
        rewards = _arriving(flows, chances) if present == INTERIOR else chain.winning_rates(present)
        rows = face.sizes == size
        sources = [] if chain.process.fixed_size else [laws[present]]
        times, totals = chain.solve(solver, sources, rewards)
        chances[present] = dict(zip(present, totals, strict=True))
        slip = max(slip, solver.error)
        cut_off = max([cut_off, *(chain.at_cutoff(present, spent)[1] for spent in times)])
        counts.append(face.counts[rows])
        fixation.append(np.zeros((rows.sum(), 3)))
        for species, total in chances[present].items():
            fixation[-1][:, species] = face.by_level(as_floats(total))[rows] @ first

    starts, found = np.concatenate(counts), np.concatenate(fixation)
    quality = chain.judge(np.max([slip, np.abs(found.sum(axis=1) - 1).max()]), cut_off, found.copy())
    rarest = float(found[starts > 0].min())
    found[found < SMALLEST] = 0
    found[(found < DIGITS_NEEDED * slip) & (starts > 0).all(axis=1, keepdims=True)] = np.nan
    order = np.lexsort(starts.T[::-1])
    quality = quality._replace(rarest=rarest, underflow=chain.underflows(rarest))
    return (starts[order], np.minimum(found[order], 1), quality.error), quality


def _arriving(flows: dict[Present, Flow], chances: dict[Present, dict[int, np.ndarray]]) -> list[np.ndarray]:
    """For each species, the rate of reaching one of its two edges, times its chance of winning there."""
    return [np.add(*(flows[e].earnings(chances[e][i]) for e in EDGES if i in e)) for i in INTERIOR]
