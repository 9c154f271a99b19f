"""A figure: blocks of panels, each block with a legend below it, and the table of all that is drawn."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rpsfix.figures.panel import Legend, Panel, line_style
from rpsfix.figures.style import Look, new_figure, save_pictures
from rpsfix.quantities.table import COLUMNS, write_table


class Sheet:
    """`heights` are those of the rows of blocks, in inches; `columns` is how many blocks a row has."""

    def __init__(self, *heights: float, columns: int = 1) -> None:
        self.figure = new_figure(sum(heights))
        self._grid = self.figure.add_gridspec(len(heights), columns, height_ratios=heights)
        self._records: list[pd.DataFrame] = []
        self._legends: dict[int, list[tuple[Any, Legend, int]]] = {}
        self._cells_used = 0

    def block(
        self, mosaic: Sequence[Sequence[str]], legend_columns: int = 4, span: int = 1, **layout: Any
    ) -> dict[str, Panel]:
        """The next block. A panel is named by its letter; "a inset" is a small panel that belongs to (a)."""
        row, column = divmod(self._cells_used, self._grid.ncols)
        self._cells_used += span
        subfigure = self.figure.add_subfigure(self._grid[row, column : column + span])
        legend: Legend = {}
        self._legends.setdefault(row, []).append((subfigure, legend, legend_columns))
        axes = subfigure.subplot_mosaic([list(names) for names in mosaic], **layout)
        return {str(name): Panel(str(name), one, self._records, legend) for name, one in axes.items()}

    def save(self, png: Path, pdf: Path, csv: Path) -> None:
        for legends in self._legends.values():
            # Legends of one height keep the panels above them level.
            lines = max(math.ceil(len(legend) / columns) for _, legend, columns in legends)
            for subfigure, legend, _ in legends:
                _add_legend(subfigure, legend, lines)
        save_pictures(self.figure, png, pdf)
        table = pd.concat(self._records, ignore_index=True).reindex(columns=["panel", "series", *COLUMNS[1:]])
        write_table(csv, table)


def _add_legend(subfigure: Any, legend: Legend, lines: int) -> None:
    if legend:
        order = ("area", "marker", "both", "line")
        handles = [
            _handle(*entry) for entry in sorted(legend.values(), key=lambda entry: order.index(entry[0]))
        ]
        handles += [Patch(visible=False, label=" ") for _ in range(-len(handles) % lines)]
        subfigure.legend(handles=handles, loc="outside lower center", ncols=len(handles) // lines)


def _handle(kind: str, look: Look) -> Artist:
    style = line_style(look.style)
    if kind == "area":
        return Patch(color=style["color"], linewidth=0, label=look.label)
    style.setdefault("marker", "o")
    style.setdefault("markersize", 4.5)
    if kind != "both":
        style["marker" if kind == "line" else "linestyle"] = "none"
    return Line2D([], [], label=look.label, **style)
