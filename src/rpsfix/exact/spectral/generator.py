"""Minus the backward generator of each stage, from the shares and a model's `Rates`."""

import numpy as np
from scipy.linalg import lapack

from rpsfix.exact.spectral.blocks import REACH, SPAN, Band, Row
from rpsfix.exact.spectral.polynomials import shares
from rpsfix.exact.spectral.rates import Rates


def share_pairs(coupling: np.ndarray, top: int) -> np.ndarray:
    """Σ coupling_ij x_i x_j, by two steps: [d, 2 + u + v, k, 2 + change of k, 1 + u], for d up to `top`."""
    table = np.moveaxis(shares(len(coupling), top + 2), (3, 4), (1, 2))[:, :, :, : top + 2, : top + 1]
    first = np.ascontiguousarray(table[:, :, :, :-1])
    second = np.pad(np.tensordot(coupling, table, 1), [(0, 0)] * 3 + [(1, 0), (1, 1)])
    count = table.shape[-1]
    pairs = np.zeros((3, SPAN, SPAN, top + 1, count))
    for u in range(3):
        for w in range(3):
            after = second[..., u : u + top + 1, w : w + count]
            pairs[u, u : u + 3, w : w + 3] += np.einsum("idk,ivwdk->vwdk", first[:, u, w], after)
    return pairs.transpose(3, 1, 4, 2, 0)


def reach_of(coupling: np.ndarray) -> int:
    """How far the generator moves d: less in a zero-sum game, whose quadratic terms cancel."""
    return 0 if not coupling.any() else 1 if not (coupling + coupling.T).any() else 2


def interior_row(rates: Rates, pairs: np.ndarray, reach: int, shift: float, d: int) -> Row:
    """The blocks of degree d in `shift` minus the generator of Stage 1."""
    modes, width = d - 2, rates.neutral.shape[-1]
    near = slice(REACH - reach, REACH + reach + 1)
    hops = rates.hops[d, near].reshape(-1, 3, width * width)
    entries = pairs[d, near, :modes].reshape(-1, modes * SPAN, 3) @ -hops
    entries = entries.reshape(-1, modes, SPAN, width, width).transpose(0, 1, 3, 2, 4).copy()
    entries[reach, :, :, REACH] += shift * np.eye(width) - rates.neutral[d]
    return {
        offset: Band(entries[reach + offset], modes + offset)
        for offset in range(-min(reach, modes - 1), reach + 1)
    }


class EdgeSystem:
    """`shift` minus the generator of Stage 2 up to the degree `top`, as a banded LU for each edge."""

    def __init__(self, rates: Rates, pairs: dict[int, np.ndarray], shift: float, top: int) -> None:
        self.top, width, kept = top, rates.neutral.shape[-1], slice(2, top + 1)
        self._half = half = (REACH + 1) * width - 1
        hops = rates.hops[kept].reshape(top - 1, SPAN, 3, -1)
        d, offset, a, c = np.indices((top - 1, SPAN, width, width), sparse=True)
        # LAPACK keeps a band matrix by columns, with `half` spare places in each for the fill-in.
        places = ((d + offset) * width + c) * (3 * half + 1) + 2 * half + (REACH - offset) * width + a - c
        self._factors = {}
        for edge, own in pairs.items():
            blocks = (-own[kept, :, :, REACH] @ hops).reshape(places.shape)
            blocks[:, REACH] += shift * np.eye(width) - rates.neutral[kept]
            columns = np.zeros(((top - 1 + 2 * REACH) * width, 3 * half + 1))
            columns.ravel()[places] = blocks
            bands = columns[REACH * width : -REACH * width].T
            self._factors[edge] = lapack.dgbtrf(bands, half, half, overwrite_ab=True)[:2]

    def solve(self, source: np.ndarray) -> np.ndarray:
        """`source` and the result are [edge, d, function of the size, column]."""
        solution = np.zeros(source.shape)
        for edge, (factors, pivots) in self._factors.items():
            kept = source[edge, 2 : self.top + 1]
            flat, _ = lapack.dgbtrs(factors, self._half, self._half, kept.reshape(len(pivots), -1), pivots)
            solution[edge, 2 : self.top + 1] = flat.reshape(kept.shape)
        return solution
