"""The part of a face that the process can get to in a given time, but for a tiny chance.

A step against the drift, where the reverse reaction is faster by a factor f, costs log f. The chance of a
path is roughly exp(-cost). That only guides the choice: the probability that leaves the region is measured.
"""

import functools
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from rpsfix.exact.lattice.faces import Face, Region

_FEWEST_SITES = 20_000  # a smaller face is kept whole
_CELLS = {1: 4096, 2: 200, 3: 30}  # along each axis, by dimension


def pruned(face: Face, budget: float) -> Face:
    """Without what costs more than the budget to reach from the start."""
    if face.sites < _FEWEST_SITES or budget > 700 or not face.starts:
        return face
    return replace(face, region=_region(face, budget))


@functools.lru_cache(maxsize=16)
def _region(face: Face, budget: float) -> Region:
    process, width = face.process, -(-face.cutoff // _CELLS[face.dimensions])
    grid = np.full((face.cutoff // width + 3,) * face.dimensions, -1)  # of cells, with a margin
    cells = np.argwhere(np.ones(np.subtract(grid.shape, 2))).T
    cells = cells[:, face.holds(cells * width + 1)]
    grid[tuple(cells + 1)] = np.arange(count := cells.shape[1])
    middles = cells * width + 1 + width // 2
    counts = face.completed(np.where(face.holds(middles), middles, cells * width + 1))

    costs = np.full((6, count), np.inf)
    with np.errstate(all="ignore"):
        for level in range(face.levels):  # whichever helps most
            rates = process.rates(counts, level)
            costs = np.fmin(costs, width * np.log(np.roll(rates, 3, axis=0) / rates))
    costs = np.maximum(costs[face.reactions], 1e-9)
    targets = np.array([grid[tuple(cells + 1 + move[:, None])] for move in face.moves])
    linked = (targets >= 0) & (costs < np.inf)
    graph = sparse.csr_matrix((costs[linked], (linked.nonzero()[1], targets[linked])), shape=(count, count))
    starts = [grid[tuple((np.take(start.counts, face.free) - 1) // width + 1)] for start in face.starts]
    near = csgraph.dijkstra(graph, indices=starts, min_only=True, limit=budget) < np.inf
    near[targets[near & (targets >= 0)]] = True
    kept = np.zeros(grid.shape, bool)
    kept[tuple(cells[:, near])] = True
    return Region(width, kept)
