"""The polynomials on the boundary, through which probability passes from one stage to the next."""

import functools

import numpy as np
from scipy.linalg import eigh_tridiagonal

from rpsfix.exact.spectral.polynomials import at_zero, drift_rates, recurrence, shares


def edge_ends(top: int) -> np.ndarray:
    """Entry [d, i] is P_{d-2} at the end of an edge where its species i is alone."""
    values = np.concatenate([[0, 0], at_zero(np.arange(top - 1.0), 1.0)])
    return np.stack([np.abs(values), values], axis=1)


def edge_shares(top: int) -> np.ndarray:
    """Entry [d, i]: the share of an edge's species i, in modes. It is the neutral chance of winning."""
    return np.asarray(edge_ends(top) / np.maximum(drift_rates(top), 1)[:, None])


class Traces:
    """The P_dk on the three edges, in the polynomials P_k' of each. Edge i has y = x_i, and no x_{i+2}.

    On the first edge, P_dk is a multiple of P_k. The second is the mirror image of the third.
    """

    def __init__(self, top: int) -> None:
        k = np.arange(top - 2.0)
        self._first = at_zero(np.maximum(np.arange(top + 1.0)[:, None] - 3 - k, 0), 2 * k + 3)[..., None]
        self._signs = (-1.0) ** k[:, None]
        self._third = _on_third_edge(top)
        ones = np.tile(edge_shares(top).sum(axis=1, keepdims=True), (3, 1, 1))
        self.one = [self.gather(d, ones[:, 2:d])[:, 0] / (d * (d - 1)) for d in range(3, top + 1)]
        """The function 1 in the interior, degree by degree: the neutral chance of reaching an edge."""

    def gather(self, d: int, on_edges: np.ndarray) -> np.ndarray:
        """From [edge, k', column] to [k, column], at degree d."""
        third, signs = self._third[d], self._signs[: d - 2]
        first = self._first[d, : d - 2] * on_edges[0]
        return np.asarray(first + signs * (third @ (signs * on_edges[1])) + third @ on_edges[2])

    def scatter(self, d: int, inside: np.ndarray) -> np.ndarray:
        """The transpose of `gather`."""
        third, signs = self._third[d].T, self._signs[: d - 2]
        first = self._first[d, : d - 2] * inside
        return np.array([first, signs * (third @ (signs * inside)), third @ inside])


_kept_traces = functools.lru_cache(maxsize=10)(Traces)
_last_traces = functools.lru_cache(maxsize=1)(Traces)


def traces_up_to(top: int) -> Traces:
    """Their memory grows as top³, so only the small ones are kept for long."""
    return _kept_traces(top) if top <= 160 else _last_traces(top)


def _on_third_edge(top: int) -> dict[int, np.ndarray]:
    """By Gauss quadrature, climbing the degrees with the recurrence of R_dk."""
    k = np.arange(top - 2.0)
    steps = recurrence(k, 1.0)
    nodes, vectors = eigh_tridiagonal(steps[:, 1], steps[:-1, 2])
    quadrature = (vectors * vectors[0]).T / np.sqrt(6)  # the weights times P_k(nodes)
    seeds = (np.abs(at_zero(k, 1.0)) * at_zero(0 * k, 2 * k + 3))[:, None] * (1 - nodes) ** k[:, None]
    steps = shares(3, top)[2, ..., 1]
    traces = {}
    before, values = np.zeros_like(seeds), np.zeros_like(seeds)
    for d in range(3, top + 1):
        old = slice(d - 3)
        below, same, above = steps[d - 1, old].T[..., None]
        before[old] = ((nodes - same) * values[old] - below * before[old]) / above
        before[d - 3] = seeds[d - 3]
        before, values = values, before
        traces[d] = values[: d - 2] @ quadrature[:, : d - 2]
    return traces
