"""The mean time spent in each state, from one sparse linear system."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

_TARGET_RESIDUAL = 1e-9
_RESTARTS, _ITERATIONS_PER_RESTART = 8, 1000


def solve_on_plane(matrix: sparse.csr_array, source: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Sparse LU for states on a surface. The matrix is diagonally dominant and needs no pivoting."""
    if not source.any():
        return source
    order = _nested_dissection(counts)
    factors = linalg.splu(
        matrix[order][:, order].tocsc(),
        permc_spec="NATURAL",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    solution = np.empty_like(source)
    solution[order] = factors.solve(source[order])
    return solution


def _nested_dissection(counts: np.ndarray) -> np.ndarray:
    """An order with little fill-in: halve the grid again and again, and put each cut after its halves."""
    keys = np.zeros(len(counts), np.int64)
    on_a_cut = np.zeros(len(counts), bool)
    columns = [column + 1 for column in counts.T]
    if counts.all():
        columns.pop()  # at a fixed size, the third count follows from the other two
    for level in reversed(range(int(counts.max() + 1).bit_length())):
        for column in columns:
            on_this_cut = column & ((2 << level) - 1) == 1 << level
            keys = 3 * keys + np.where(on_a_cut, 0, np.where(on_this_cut, 2, (column >> level) & 1))
            on_a_cut |= on_this_cut
    return np.argsort(keys, kind="stable")


def solve_in_volume(
    matrix: sparse.csr_array, source: np.ndarray, counts: np.ndarray, block: int, report: Callable[[], object]
) -> np.ndarray:
    """BiCGSTAB for the birth-death interior, restarted from the true residual until that is small.

    Births and deaths change the parity of N, so the states of odd size can be eliminated first.
    That halves both the unknowns and the iterations.
    """
    if not source.any():
        return source
    odd = counts.sum(axis=1) % 2 == 1
    even = ~odd
    odd_rows, even_rows = matrix[odd], matrix[even]
    odd_inverse, even_inverse = (
        _block_inverse(odd_rows[:, odd], block),
        _block_inverse(even_rows[:, even], block),
    )
    to_odd, to_even = -odd_rows[:, even] @ even_inverse, -even_rows[:, odd] @ odd_inverse
    reduced = linalg.LinearOperator(
        (even.sum(),) * 2, matvec=lambda visits: visits - to_even @ (to_odd @ visits), dtype=float
    )
    target = source[even] + to_even @ source[odd]

    # From zero, the first residual is a single spike, on which the method breaks down.
    visits = np.full(len(target), 1 / len(target))
    for _ in range(_RESTARTS):
        residual = target - reduced @ visits
        size = np.abs(residual).sum()
        if size < _TARGET_RESIDUAL:
            break
        step, _ = linalg.bicgstab(
            reduced,
            residual / size,
            rtol=0,
            atol=_TARGET_RESIDUAL / size / np.sqrt(len(target)),
            maxiter=_ITERATIONS_PER_RESTART,
            callback=lambda _: report(),
        )
        visits += step * size

    solution = np.empty_like(source)
    solution[even] = even_inverse @ visits
    solution[odd] = odd_inverse @ (source[odd] + to_odd @ visits)
    return solution


def _block_inverse(matrix: sparse.csr_array, block: int) -> sparse.csr_array:
    """The inverse of a matrix that couples only the `block` levels of K of each set of counts."""
    diagonal = matrix.diagonal()
    if block == 1:
        return sparse.diags_array(1 / diagonal).tocsr()
    entries = diagonal[::2], matrix.diagonal(1)[::2], matrix.diagonal(-1)[::2], diagonal[1::2]
    inverses = np.linalg.inv(np.stack(entries, axis=1).reshape(-1, 2, 2))
    positions = np.arange(len(inverses) + 1, dtype=np.int32)
    return sparse.bsr_array((inverses, positions[:-1], positions)).tocsr()
