"""The triangle of all compositions: paths through it, and the winner from each of its points."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from rpsfix.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


def draw_simplex(compositions: pd.DataFrame | ArrayLike, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw sample paths, or rows of three counts or shares, in the simplex. `style` goes to `Axes.plot`."""
    import matplotlib.pyplot as plt

    from rpsfix.plotting.simplex import draw_frame, to_plane

    points = to_plane(_composition_rows(compositions))
    if "run" in getattr(compositions, "columns", ()):
        runs = np.asarray(compositions["run"])  # type: ignore[index, call-overload]
        points = np.insert(points, np.flatnonzero(runs[1:] != runs[:-1]) + 1, np.nan, axis=1)  # lifts the pen
    ax = ax or plt.subplots()[1]
    if not ax.has_data():
        draw_frame(ax)
    ax.plot(*points, **style)
    return ax


def _composition_rows(given: Any) -> np.ndarray:
    columns = [name for name in ("N1", "N2", "N3") if name in getattr(given, "columns", ())]
    if columns == ["N1", "N2"]:
        raise InputError("compositions", "two species have no triangle; plot the columns N1 and N2 over time")
    try:
        rows = np.atleast_2d(np.asarray(given[columns] if len(columns) == 3 else given, float))
    except (TypeError, ValueError):
        rows = np.empty(0)
    shaped = rows.shape[1:] == (3,)
    if not (shaped and np.isfinite(rows).all() and (rows >= 0).all() and rows.sum(axis=1).all()):
        cause = "needs rows of three counts or shares, none negative and not all zero"
        raise InputError("compositions", cause)
    return rows
