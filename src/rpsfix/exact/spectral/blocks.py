"""Linear systems whose unknowns come in one block for each degree."""

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetri

REACH = 2  # how far the generator can move d, and k
SPAN = 2 * REACH + 1


class Band:
    """A block that joins mode k to the modes k - 2..k + 2, each with `width` functions of the size.

    `entries[k, a, 2 + v, c]` lies in row (k, a) and column (k + v, c). There are `columns` values of k + v.
    """

    def __init__(self, entries: np.ndarray, columns: int) -> None:
        self.entries, self.columns = entries, columns
        self.rows, self.width = entries.shape[:2]

    def __matmul__(self, other: np.ndarray) -> np.ndarray:
        rows, width, count = self.rows, self.width, other.shape[1]
        padded = np.zeros(((rows + 2 * REACH) * width, count))
        padded[REACH * width : REACH * width + len(other)] = other
        down, across = padded.strides
        windows = np.ndarray((rows, SPAN * width, count), float, padded, 0, (width * down, down, across))
        return np.asarray(self.entries.reshape(rows, width, -1) @ windows).reshape(-1, count)

    def dense(self) -> np.ndarray:
        rows, width = self.rows, self.width
        padded = np.zeros((rows * width, (rows + 2 * REACH) * width))
        down, across = padded.strides
        strides = (width * (down + across), down, across)
        band = np.ndarray((rows, width, SPAN * width), float, padded, 0, strides)
        band[...] = self.entries.reshape(band.shape)
        return padded[:, REACH * width : (REACH + self.columns) * width]

    @property
    def T(self) -> "Band":
        padded = np.zeros((self.rows + 2 * REACH, self.width, SPAN, self.width))
        for place in range(SPAN):
            padded[place : place + self.rows, :, -1 - place] = self.entries[:, :, place].transpose(0, 2, 1)
        return Band(padded[REACH : REACH + self.columns], self.rows)


Block = Band | np.ndarray
Row = dict[int, Band]  # the blocks of one block row, by their offset from the diagonal


def _times(matrix: np.ndarray, block: Block) -> np.ndarray:
    if not isinstance(block, Band):
        return np.asarray(matrix @ block)
    return (block.T @ matrix.T).T if len(matrix) > 120 else np.asarray(matrix @ block.dense())


def _inverse(matrix: np.ndarray) -> np.ndarray:
    """In half the time of `np.linalg.inv`. A singular matrix gives NaN, which shows in the error."""
    factors, pivots, singular = dgetrf(matrix)
    inverse, _ = dgetri(factors, pivots, lwork=64 * len(matrix), overwrite_lu=True)
    return np.full_like(matrix, np.nan) if singular else np.asarray(inverse)


class Elimination:
    """Block LU from the lowest degree up.

    In that order the factors of every coarser truncation come for free, and a finer one only adds blocks.
    """

    def __init__(self) -> None:
        self._rows: list[Row] = []
        self._inverses: list[np.ndarray] = []
        # A pivot's inverse times the blocks one and two to its right. They are dropped once they can be.
        self._next: dict[int, np.ndarray] = {}
        self._after_next: dict[int, np.ndarray] = {}

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, row: Row) -> None:
        here, pivot = len(self), row.pop(0).dense()
        right: Block | None = row.get(1)
        if -1 in row:
            left: Block = row[-1]
            if -2 in row:
                left = row[-1].dense() - row[-2] @ self._next[here - 2]
                pivot -= row[-2] @ self._after_next.pop(here - 2)
            if 2 in row:
                pivot -= left @ self._next[here - 1]
                right = row[1].dense() - left @ self._after_next[here - 1]
            else:
                pivot -= left @ self._next.pop(here - 1)
        inverse = _inverse(pivot)
        if right is not None:
            self._next[here] = _times(inverse, right)
        if 2 in row:
            self._after_next[here] = _times(inverse, row[2])
        self._rows.append(row)
        self._inverses.append(inverse)

    def solve(self, source: list[np.ndarray], kept: np.ndarray) -> list[np.ndarray]:
        """Column c is solved in the truncation to the first `kept[c]` blocks."""
        solution: list[np.ndarray] = []
        for here, (rest, row) in enumerate(zip(source, self._rows, strict=False)):
            if -1 in row:
                rest = rest - row[-1] @ solution[-1]
            if -2 in row:
                rest -= row[-2] @ (solution[-2] - self._next[here - 2] @ solution[-1])
            solution.append(self._inverses[here] @ rest)
        coarsest = kept.min()
        for here in reversed(range(len(source))):
            row, later = self._rows[here], solution[here + 1 : here + 3]
            if 2 in row and later:
                solution[here] -= self._next[here] @ later[0]
            far = max(row, default=0)
            if 0 < far <= len(later):
                solution[here] -= self._inverses[here] @ (row[far] @ later[far - 1])
            if here >= coarsest:
                solution[here] *= here < kept
        return solution
