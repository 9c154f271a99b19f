"""A figure: blocks of panels, each block with a legend below it, and the table of all that is drawn."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rpsfix.figures.panel import Panel, line_style
from rpsfix.figures.style import Look, new_figure, save_pictures
from rpsfix.quantities.table import COLUMNS, write_table


class Sheet:
    """`heights` are those of the rows of blocks, in inches; `columns` is how many blocks a row has."""

    def __init__(self, *heights: float, columns: int = 1) -> None:
        self.figure = new_figure(sum(heights))
        self._grid = self.figure.add_gridspec(len(heights), columns, height_ratios=heights)
        self._records: list[pd.DataFrame] = []
        self._legends: list[tuple[Any, dict[str, tuple[str, Look]], int]] = []
        self._cells_used = 0

    def block(
        self, mosaic: Sequence[Sequence[str]], legend_columns: int = 4, span: int = 1, **layout: Any
    ) -> dict[str, Panel]:
        """The next block. A panel is named by its letter; "a inset" is a small panel that belongs to (a)."""
        row, column = divmod(self._cells_used, self._grid.ncols)
        self._cells_used += span
        subfigure = self.figure.add_subfigure(self._grid[row, column : column + span])
        legend: dict[str, tuple[str, Look]] = {}
        self._legends.append((subfigure, legend, legend_columns))
        axes = subfigure.subplot_mosaic([list(names) for names in mosaic], **layout)
        return {str(name): Panel(str(name), one, self._records, legend) for name, one in axes.items()}

    def save(self, png: Path, pdf: Path, csv: Path) -> None:
        for subfigure, legend, columns in self._legends:
            if legend:
                # Colours first, then symbols, then lines.
                entries = sorted(
                    legend.values(), key=lambda entry: ("area", "marker", "both", "line").index(entry[0])
                )
                handles = [_handle(kind, look) for kind, look in entries]
                subfigure.legend(handles=handles, loc="outside lower center", ncols=columns)
        save_pictures(self.figure, png, pdf)
        table = pd.concat(self._records, ignore_index=True).reindex(columns=["panel", "series", *COLUMNS[1:]])
        write_table(csv, table)


def _handle(kind: str, look: Look) -> Artist:
    style = line_style(look.style)
    if kind == "area":
        return Patch(color=style["color"], linewidth=0, label=look.label)
    hidden = {"marker": {"linestyle": "none"}, "line": {"marker": "none"}, "both": {}}[kind]
    style = {"marker": "o", "markersize": 4.5} | style | hidden
    return Line2D([], [], label=look.label, **style)
