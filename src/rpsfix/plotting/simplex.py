"""Drawing in the triangle of three shares."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from rpsfix.plotting.style import INK, SPECIES_COLOURS

_CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])
_LABEL_OFFSETS = ((-0.02, -0.05), (0.02, -0.05), (0, 0.045))


def to_plane(amounts: ArrayLike) -> np.ndarray:
    """The x and the y of counts or shares, with the species along the last axis."""
    amounts = np.asarray(amounts, float)
    return np.asarray((amounts / amounts.sum(axis=-1, keepdims=True) @ _CORNERS).T)


def draw_frame(axes: Axes, corners: Sequence[str] = ("1", "2", "3")) -> None:
    axes.plot(*_CORNERS[[0, 1, 2, 0]].T, color=INK, linewidth=0.6, zorder=2.5)
    for corner, offset, text, colour in zip(_CORNERS, _LABEL_OFFSETS, corners, SPECIES_COLOURS, strict=True):
        x, y = corner + offset
        axes.text(x, y, text, color=colour, ha="center", va="center")
    axes.set(xlim=(-0.1, 1.1), ylim=(-0.1, 0.96), aspect="equal")
    axes.set_axis_off()
