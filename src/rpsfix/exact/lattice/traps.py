"""States that must not be reached: those with a faulty rate, and those from which no species can win."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from rpsfix.errors import InputError
from rpsfix.exact.lattice.faces import Face, Links, Present


def refuse_traps(
    faces: Mapping[Present, Face],
    links: Mapping[Present, Links],
    starts: Mapping[Present, np.ndarray],
    must_end: bool,
) -> None:
    """Raise an error if the process can get to one. Give all that it cannot get to a way out.

    The faces in `links` come before those that they empty into.
    """
    if all(not link.faulty.any() and (link.drains or not must_end) for link in links.values()):
        return
    entered = {present: start > 0 for present, start in starts.items()}
    for present, link in links.items():
        face, graph = faces[present], link.jumps.matrix()
        reached = _spread(graph, entered[present])
        for state in reached[link.faulty[reached]][:1]:
            raise face.process.fault(face.counts[state // face.levels], state % face.levels)
        if must_end:
            trapped = reached[~np.isin(reached, _spread(graph.T.tocsr(), link.exits > 0), kind="table")]
            if len(trapped):
                raise _trap(face, link, trapped)
        unreached = np.ones(len(face), bool)
        unreached[reached] = False
        link.exits[unreached] += 1
        for lower, flow in link.flows.items():
            if lower in entered:
                entered[lower][flow.targets[~unreached[flow.origins] & (flow.rates > 0)]] = True


def _spread(graph: sparse.csr_array, sources: np.ndarray) -> np.ndarray:
    """The states that can be reached from these, the nearest first."""
    count, targets = len(sources), np.append(graph.indices, np.flatnonzero(sources))
    # One more state, which leads to all the sources.
    joined = (np.ones(len(targets)), targets, np.append(graph.indptr, len(targets)))
    order = csgraph.breadth_first_order(sparse.csr_matrix(joined, shape=(count + 1,) * 2), count, True, False)
    return np.asarray(order[1:])


def _trap(face: Face, link: Links, trapped: np.ndarray) -> InputError:
    sites = trapped // face.levels
    unstopped = face.process.fixed_size | (face.sizes[sites] < face.cutoff)
    still = ~link.jumps.rates[:, sites].any(axis=(0, 2)) & unstopped
    counts = face.counts[sites[still.argmax()], : face.process.species]
    where = ", ".join(f"N{species} = {count}" for species, count in enumerate(counts, start=1))
    what = "is trapped, as no species can die out"
    if still.any():
        what = "comes to a standstill, as every rate is 0"
    advice = "So fixation may never come; give `until` to ask who has won by a certain time"
    key = "s" if face.process.game else "replacement" if face.process.fixed_size else "death"
    return InputError(key, f"the population can get to {where}, where it {what}. {advice}")
