"""A study's maps: one cell per point, evenly spaced whatever the values."""

import matplotlib.axes
import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap

from rpsfix.plotting.style import INK, SPECIES_COLOURS, tinted
from rpsfix.results.tables.methods import EXACT
from rpsfix.studies.axes import Axes
from rpsfix.studies.labels import label, name_ticks

Panel = matplotlib.axes.Axes


def draw_map(panel: Panel, rows: pd.DataFrame, axes: Axes, siblings: pd.DataFrame, last: bool) -> None:
    """`siblings` are the rows that share the colour scale, whose bar follows the `last` panel."""
    (x, columns), (y, lines) = axes.items()
    quantity = rows.quantity.iloc[0]
    value, species, low = (
        rows[name].to_numpy(float).reshape(len(lines), len(columns)) for name in ("value", "species", "low")
    )
    if quantity == "winner":
        is_solved = rows.method.iloc[0] == EXACT
        if is_solved:
            species = np.where(low > 0, species, np.nan)  # only rounding would pick the colour of a tie
        _draw_winners(
            panel, species, low, "a tie, within the tolerance" if is_solved else "lead not resolved at 95%"
        )
        if is_solved and all(_is_a_scale(values) for values in axes.values()):
            _draw_borders(panel, species, value, low)
    else:
        limits = siblings.value.min(), siblings.value.max()
        image = panel.imshow(value, vmin=limits[0], vmax=limits[1], origin="lower", aspect="auto")
        if last:
            panel.figure.colorbar(image, ax=panel, label=label(quantity))
    for axis, name, values in ((panel.xaxis, x, columns), (panel.yaxis, y, lines)):
        name_ticks(axis, values)
        axis.set_label_text(label(name))


def _draw_winners(panel: Panel, winners: np.ndarray, low: np.ndarray, unresolved: str) -> None:
    colours = [tinted(colour, 0.25) for colour in SPECIES_COLOURS]
    panel.imshow(winners, cmap=ListedColormap(colours), vmin=0.5, vmax=3.5, origin="lower", aspect="auto")
    for species, colour in enumerate(colours, start=1):
        if (winners == species).any():
            panel.plot([], [], "s", color=colour, markersize=7, label=f"species {species} wins most often")
    if (low <= 0).any():
        panel.plot(*np.nonzero(low <= 0)[::-1], "x", color=INK, label=unresolved)


def _draw_borders(panel: Panel, winners: np.ndarray, leads: np.ndarray, low: np.ndarray) -> None:
    """Between two cells with different winners, the border is where the interpolated lead vanishes."""
    resolved = np.unique(winners[low > 0])
    for species in resolved[1:]:
        signed = np.where(low > 0, np.where(winners == species, leads, -leads), np.nan)
        panel.contour(signed, levels=[0], colors=INK, linewidths=1.2)
    if len(resolved) > 1:
        panel.plot([], [], color=INK, linewidth=1.2, label="the winner changes (interpolated)")


def _is_a_scale(values: list[float | str]) -> bool:
    is_numeric = len(values) > 1 and not isinstance(values[0], str)
    return is_numeric and values in (sorted(values), sorted(values, reverse=True))
