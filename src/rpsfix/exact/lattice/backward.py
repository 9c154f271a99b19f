"""The winner from every start: the chances on the edges are the boundary values of those in the interior."""

import numpy as np

from rpsfix.exact.lattice.chain import INTERIOR
from rpsfix.exact.lattice.stages import Chain, Present
from rpsfix.model.population import initial_size


def solve_backward(chain: Chain) -> tuple[np.ndarray, np.ndarray, float]:
    """All counts of the initial size, each species' probability of winning from there, and the error."""
    size = initial_size(chain.parameters)
    rows = {present: chain.faces[present].counts.sum(axis=1) == size for present in chain.transient}
    chances: dict[Present, np.ndarray] = {}
    error, at_cutoff = 0.0, 0.0
    for present in reversed(chain.transient):
        face, solver = chain.faces[present], chain.solver(present)
        if present == INTERIOR:
            rewards = list(sum(flow @ chances[edge] for edge, flow in chain.flows[INTERIOR].items()).T)
        else:
            rewards = chain.winning_rates(present)
        # The time spent from all these starts together shows how much the cut-off matters.
        starts = np.outer(rows[present], face.levels.shares).ravel()
        (times,), totals = solver.solve([starts], rewards)
        chances[present] = np.zeros((len(face), 3))
        chances[present][:, present] = np.transpose(totals)
        error, at_cutoff = max(error, solver.error), max(at_cutoff, chain.share_at_cutoff(present, times))

    winners = np.eye(3)[: len(chain.corners)]
    counts, fixation = [size * winners.astype(int)], [winners]
    for present, chosen in rows.items():
        face = chain.faces[present]
        counts.append(face.counts[chosen])
        fixation.append(face.levels.shares @ chances[present].reshape(-1, len(face.levels), 3)[chosen])
    starts, found = np.concatenate(counts), np.concatenate(fixation)
    error = np.max([error, np.abs(found.sum(axis=1) - 1).max()]) + chain.cutoff * at_cutoff + chain.rounding()
    order = np.lexsort(starts.T[::-1])
    return starts[order], np.clip(found[order], 0, 1), float(error)
