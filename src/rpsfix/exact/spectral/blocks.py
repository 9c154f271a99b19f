"""Linear systems whose unknowns come in one block for each degree."""

import numpy as np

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
Row = dict[int, Band]  # the blocks of one block row, by their distance from the diagonal


def _dense(block: Block) -> np.ndarray:
    return block.dense() if isinstance(block, Band) else block


def _times(matrix: np.ndarray, block: Block) -> np.ndarray:
    if isinstance(block, Band) and len(matrix) > 120:
        return (block.T @ matrix.T).T
    return np.asarray(matrix @ _dense(block))


class Elimination:
    """Block LU from the lowest degree up.

    In that order the factors of every coarser truncation come for free, and a finer one only adds blocks.
    """

    def __init__(self) -> None:
        self._inverses: list[np.ndarray] = []
        self._factors: list[dict[int, Block]] = []
        self._multipliers: dict[tuple[int, int], np.ndarray] = {}

    def __len__(self) -> int:
        return len(self._inverses)

    def add(self, blocks: Row) -> None:
        row: dict[int, Block] = {**blocks}
        here, reach = len(self), max(row)
        for back in range(min(reach, here), 0, -1):
            for ahead in range(1, reach + 1):
                multiplier = self._multiplier(here - back, ahead, last_use=back == reach)
                row[ahead - back] = _dense(row[ahead - back]) - row[-back] @ multiplier
        self._inverses.append(np.linalg.inv(_dense(row.pop(0))))
        self._factors.append(row)

    def _multiplier(self, block: int, ahead: int, last_use: bool) -> np.ndarray:
        if (block, ahead) not in self._multipliers:
            self._multipliers[block, ahead] = _times(self._inverses[block], self._factors[block][ahead])
        return self._multipliers.pop((block, ahead)) if last_use else self._multipliers[block, ahead]

    def solve(self, source: list[np.ndarray], kept: np.ndarray) -> list[np.ndarray]:
        """Column c is solved in the truncation to the first `kept[c]` blocks."""
        solution: list[np.ndarray] = []
        for here, rest in enumerate(source):
            for offset, block in self._factors[here].items():
                if 0 < -offset <= here:
                    rest = rest - block @ solution[here + offset]
            solution.append(self._inverses[here] @ rest)
        coarsest = kept.min()
        for here in reversed(range(len(source))):
            pushes = [
                block @ solution[here + offset]
                for offset, block in self._factors[here].items()
                if 0 < offset < len(source) - here
            ]
            if pushes:
                solution[here] -= self._inverses[here] @ sum(pushes[1:], pushes[0])
            if here >= coarsest:
                solution[here] *= here < kept
        return solution

    def solve_transposed(self, source: list[np.ndarray]) -> list[np.ndarray]:
        solution = [block.copy() for block in source]
        for here in range(len(source)):
            settled = self._inverses[here].T @ solution[here]
            for offset, block in self._factors[here].items():
                if 0 < offset < len(source) - here:
                    solution[here + offset] -= block.T @ settled
        for here in reversed(range(len(source))):
            solution[here] = self._inverses[here].T @ solution[here]
            for offset, block in self._factors[here].items():
                if 0 < -offset <= here:
                    solution[here + offset] -= block.T @ solution[here]
        return solution
