"""The default plot of a study: a row of panels for each quantity."""

import itertools
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from rpsfix.plotting.style import EDGE_COLOURS, INK, SPECIES_COLOURS, new_figure, save_pictures, tinted
from rpsfix.plotting.text import ABSORPTION, EDGE_NAMES, FIXATION, MU, SURVIVAL, symbol
from rpsfix.results.tables.rows import select

_LABELS = {
    **{
        name: f"${symbol(name)}$"
        for name in ("s", "K", "K_minus", "K_plus", "nu", "gamma", "delta", "epsilon")
    },
    **{"survival": SURVIVAL, "absorption": ABSORPTION, "fixation": FIXATION, "mu": MU},
    **{"T1": "$T_1$", "T2": "$T_2$", "TF": "$T_F$", "winner": "lead of the likeliest winner"},
}
_MOST_CURVES = 4  # with more values on the second axis, the default is a map
_Axes = dict[str, list[Any]]


def save_plot(
    csv: Path, png: Path, pdf: Path, title: str, axes: _Axes, quantities: list[str], plot: str
) -> None:
    table = pd.read_csv(csv, dtype={name: str for name, values in axes.items() if isinstance(values[0], str)})
    as_map = plot == "map" or (
        plot == "auto" and len(axes) == 2 and min(map(len, axes.values())) > _MOST_CURVES
    )
    figure = new_figure(0.4 + 2.6 * len(quantities))
    figure.suptitle(textwrap.fill(textwrap.shorten(title, 200), 100), parse_math=False)
    grid = figure.add_gridspec(len(quantities), 1)
    for row, quantity in enumerate(quantities):
        rows = table[table.quantity == quantity]
        # One curve per species fits in one panel; a second axis needs a panel per species.
        split = len(axes) == 2 and quantity != "winner" and rows.species.notna().all()
        parts = [part for _, part in rows.groupby("species")] if split else [rows]
        subfigure = figure.add_subfigure(grid[row])
        panels = subfigure.subplots(1, len(parts), sharey=True, squeeze=False)[0]
        for panel, part in zip(panels, parts, strict=True):
            if split:
                panel.set_title(_index_name(quantity, int(part.species.iloc[0])))
            if as_map:
                _map(figure, panel, part, axes, rows, last=panel is panels[-1])
            else:
                _curves(panel, part, axes)
            panel.label_outer()
        handles, labels = panels[0].get_legend_handles_labels()
        if labels:
            subfigure.legend(handles[:24], labels[:24], loc="outside lower center", ncols=6)
    save_pictures(figure, png, pdf)


def _label(name: str) -> str:
    return _LABELS.get(name, name)


def _index_name(quantity: str, index: int) -> str:
    if quantity == "survival":
        return f"edge {EDGE_NAMES[index - 1]}"
    return f"Stage {index}" if quantity == "switches" else f"species {index}"


def _value_text(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.3g}"


def _is_logarithmic(values: list[Any]) -> bool:
    if isinstance(values[0], str) or min(values) <= 0 or max(values) < 20 * min(values):
        return False
    return not np.allclose(np.diff(sorted(values), 2), 0, atol=1e-9 * max(values))


def _curves(panel: Axes, rows: pd.DataFrame, axes: _Axes) -> None:
    (x, values), *second = axes.items()
    quantity = rows.quantity.iloc[0]
    colours = EDGE_COLOURS if quantity == "survival" else SPECIES_COLOURS
    families = [
        (f"{_label(name)} = {_value_text(one)}", select(rows, **{name: one}))
        for name, column in second
        for one in column
    ]
    shades = colormaps["viridis"](np.linspace(0, 0.8, len(families)))
    for index, ((family, part), marker) in enumerate(zip(families or [("", rows)], itertools.cycle("osD^v"))):
        part = part if isinstance(values[0], str) else part.sort_values(x)
        for species, series in part.groupby("species", dropna=False):
            by_species = not np.isnan(species) and (quantity == "winner" or not families)
            colour = colours[int(species) - 1] if by_species else shades[index] if families else INK
            label = ", ".join(
                filter(None, [_index_name(quantity, int(species)) if by_species else "", family])
            )
            joined = quantity != "winner" and not isinstance(values[0], str)
            panel.plot(
                series[x],
                series.value,
                marker=marker,
                linestyle="-" if joined else "none",
                color=colour,
                label=label or None,
            )
            panel.vlines(series[x], series.low, series.high, color=colour, linewidth=0.7)
    panel.set(xlabel=_label(x), ylabel=_label(quantity))
    if _is_logarithmic(values):
        panel.set_xscale("log")


def _map(
    figure: Figure, panel: Axes, rows: pd.DataFrame, axes: _Axes, siblings: pd.DataFrame, last: bool
) -> None:
    """One cell per point, evenly spaced whatever the values. The table runs along the first axis."""
    (x, columns), (y, lines) = axes.items()
    quantity = rows.quantity.iloc[0]
    cells = {
        name: rows[name].to_numpy(float).reshape(len(lines), len(columns))
        for name in ("value", "species", "low")
    }
    if quantity == "winner":
        colours = [tinted(colour, 0.25) for colour in SPECIES_COLOURS]
        panel.imshow(
            cells["species"], cmap=ListedColormap(colours), vmin=0.5, vmax=3.5, origin="lower", aspect="auto"
        )
        for species, colour in enumerate(colours, start=1):
            panel.plot([], [], "s", color=colour, markersize=7, label=f"species {species} wins most often")
        panel.plot(*np.nonzero(cells["low"] <= 0)[::-1], "x", color=INK, label="lead not resolved at 95%")
    else:
        image = panel.imshow(
            cells["value"],
            vmin=siblings.value.min(),
            vmax=siblings.value.max(),
            origin="lower",
            aspect="auto",
        )
        if last:
            figure.colorbar(image, ax=panel, label=_label(quantity))
    for axis, name, values in ((panel.xaxis, x, columns), (panel.yaxis, y, lines)):
        ticks = range(0, len(values), -(-len(values) // 5))
        axis.set_ticks(ticks, [_value_text(values[tick]) for tick in ticks])
        axis.set_label_text(_label(name))
