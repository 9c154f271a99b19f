"""The order of removal: halve a box around the lattice again and again, and take each cut last.

All the boxes of one depth have the same shape, so that one table of positions serves them all.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

_SMALLEST_WIDTH = 4


@dataclass(frozen=True)
class Step:
    """Boxes of one depth, whose cuts are removed together. Positions are indices into the flattened grid."""

    depth: int
    corners: np.ndarray
    parents: np.ndarray
    """For each box, which box of the next step it is a half of."""
    lower_halves: int
    """These come first."""


class Dissection:
    def __init__(self, places: np.ndarray) -> None:
        low, high = places.min(axis=1), places.max(axis=1)
        widths = np.array([1 << span.bit_length() for span in (high - low + 3).tolist()])
        # The shift is even, so that all boxes lie alike on a chessboard.
        places = places - ((low + high + 1 - widths) // 4 * 2).astype(places.dtype)[:, None]
        self._grid = np.zeros(widths + 1, np.int32)  # takes up memory only where it is written to
        self._grid[tuple(places)] = np.arange(1, places.shape[1] + 1)
        self.strides = np.array(self._grid.strides) // self._grid.itemsize

        self._widths, self._axes = [widths], []
        while widths.max() > _SMALLEST_WIDTH:
            self._axes.append(axis := int(widths.argmax()))
            self._widths.append(widths := widths // (1 + (np.arange(len(widths)) == axis)))
        shape = self._widths[0] // _SMALLEST_WIDTH
        boxes = np.ravel_multi_index(tuple(places // _SMALLEST_WIDTH), shape)
        self._counts = [np.bincount(boxes, minlength=shape.prod()).reshape(shape)]  # of sites in each box
        for axis in reversed(self._axes):
            finer = self._counts[0]
            self._counts.insert(0, np.add.reduceat(finer, np.arange(0, finer.shape[axis], 2), axis))
        self.positions = [self._positions(depth) for depth in range(len(self._widths))]
        """By depth: what is removed from a box, and its border, from its corner."""

    def sites(self, positions: np.ndarray) -> np.ndarray:
        """The site at each position, or -1."""
        return np.asarray(self._grid.ravel()[positions] - 1)

    def upper_half(self, depth: int) -> int:
        """The position of an upper half of this depth, from the corner of the whole."""
        return int((self._widths[depth] * self.strides)[self._axes[depth - 1]]) if depth else 0

    def parts(self, most_sites: int) -> Iterator[tuple[list[Step], int]]:
        """In the order of removal: whole pieces, and cuts with the number of earlier parts that they join."""

        def parts_of(depth: int, box: np.ndarray, lower: int) -> Iterator[tuple[list[Step], int]]:
            steps = [Step(depth, self._corners(depth, box), np.zeros(1, int), lower)]
            if depth < len(self._axes) and self._counts[depth][tuple(box)].sum() > most_sites:
                halves, _, lower = self._halves(depth, box)
                for index, half in enumerate(halves.T):
                    yield from parts_of(depth + 1, half[:, None], int(index < lower))
                yield steps, halves.shape[1]
                return
            for above in range(depth, len(self._axes)):
                box, parents, lower = self._halves(above, box)
                steps.append(Step(above + 1, self._corners(above + 1, box), parents, lower))
            yield steps[::-1], 0

        return parts_of(0, np.zeros((len(self.strides), 1), int), 1)

    def _corners(self, depth: int, boxes: np.ndarray) -> np.ndarray:
        return np.asarray((self._widths[depth] * self.strides) @ boxes)

    def _halves(self, depth: int, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
        """Those that are not empty, the box that each comes from, and how many are lower halves."""
        count, halves = boxes.shape[1], np.tile(boxes, 2)
        halves[self._axes[depth]] = 2 * halves[self._axes[depth]] + np.repeat([0, 1], count)
        filled = np.flatnonzero(self._counts[depth + 1][tuple(halves)])
        return halves[:, filled], filled % count, int((filled < count).sum())

    def _positions(self, depth: int) -> tuple[np.ndarray, np.ndarray]:
        widths = self._widths[depth].tolist()
        inside, whole = [range(1, width) for width in widths], [range(width + 1) for width in widths]
        removed: list[range] = inside.copy()
        if depth < len(self._axes):
            middle = widths[self._axes[depth]] // 2
            removed[self._axes[depth]] = range(middle, middle + 1)
        sides = [[*inside[:a], range(0, width + 1, width), *whole[a + 1 :]] for a, width in enumerate(widths)]
        border = np.hstack([_points(side) for side in sides])
        if len(widths) == 2:  # once around, so that the border of a half lies in a few stretches of this one
            border = border[:, np.arctan2(*(border / np.c_[widths] - 0.5)).argsort()]
        return self.strides @ _points(removed), self.strides @ border


def _points(ranges: list[range]) -> np.ndarray:
    return np.reshape(np.meshgrid(*ranges, indexing="ij"), (len(ranges), -1))
