"""The default plot of a study: a row of panels for each quantity."""

import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import SubFigure

from rpsfix.plotting.style import GREY, new_figure, save_pictures
from rpsfix.studies.axes import Axes
from rpsfix.studies.curves import draw_along_the_sweep, draw_over_time
from rpsfix.studies.labels import index_name, settings_text
from rpsfix.studies.maps import draw_map
from rpsfix.studies.table import unsolved_text

_MOST_CURVES = 4  # with more values on both axes, the default is a map
_MOST_IN_LEGEND = 24
_LEGEND_CHARACTERS = 120


def write(inputs: list[Path], outputs: dict[str, Path], layout: dict[str, Any]) -> None:
    """The job of the workflow."""
    save_plot(inputs[0], outputs["png"], outputs["pdf"], **layout)


def save_plot(csv: Path, png: Path, pdf: Path, title: str, plot: str, definition: Mapping[str, Any]) -> None:
    """`definition` is that of a `Study`."""
    axes = definition["sweep"]
    table = _read(csv, axes)
    many = len(axes) == 2 and min(map(len, axes.values())) > _MOST_CURVES
    as_map = plot == "map" or (plot == "auto" and many)
    groups = list(_rows_of_panels(table, definition["quantities"], as_map))
    figure = new_figure(0.7 + 2.6 * len(groups))
    figure.suptitle(textwrap.fill(textwrap.shorten(title, 200), 100), parse_math=False)
    caption = f"{settings_text(definition, as_map)} {unsolved_text(table).replace('`', '')}"
    figure.supxlabel(textwrap.fill(caption, 150), fontsize=8, color=GREY, parse_math=False)
    grid = figure.add_gridspec(len(groups), 1)
    for index, rows in enumerate(groups):
        _draw_row(figure.add_subfigure(grid[index], frameon=False), rows, table, axes, as_map)
    save_pictures(figure, png, pdf)


def _read(csv: Path, axes: Axes) -> pd.DataFrame:
    """With the index of each row's point along the two axes, in the columns `x` and `y`."""
    table = pd.read_csv(csv, dtype={name: str for name, values in axes.items() if isinstance(values[0], str)})
    # All points have the same number of rows, and the table runs along the first axis.
    lengths = [len(values) for values in axes.values()]
    table["y"], table["x"] = np.divmod(np.arange(len(table)) * np.prod(lengths) // len(table), lengths[0])
    return table


def _rows_of_panels(table: pd.DataFrame, quantities: list[str], as_map: bool) -> Iterator[pd.DataFrame]:
    """Two methods share a panel of curves, but not a map."""
    for quantity in quantities:
        rows = table[table.quantity.str.partition(".")[0] == quantity]
        if as_map and not _is_over_time(rows):
            yield from (part for _, part in rows.groupby("method", sort=False))
        else:
            yield rows


def _is_over_time(rows: pd.DataFrame) -> bool:
    return "time" in rows and bool(rows.time.notna().all())


def _draw_row(figure: SubFigure, rows: pd.DataFrame, table: pd.DataFrame, axes: Axes, as_map: bool) -> None:
    quantity, over_time = rows.quantity.iloc[0], _is_over_time(rows)
    # One curve per species fits in one panel; a family of curves needs a panel per species.
    split = (len(axes) == 2 or over_time) and quantity != "winner" and rows.species.notna().all()
    by = "species" if split else "quantity"
    parts = [part for _, part in rows.groupby(by)]
    panels = figure.subplots(1, len(parts), sharey=True, squeeze=False)[0]
    for panel, part in zip(panels, parts, strict=True):
        titles = [index_name(quantity, int(part.species.iloc[0]))] if split else []
        if over_time:
            draw_over_time(panel, part, axes)
        elif as_map:
            siblings = table[table.quantity == quantity]
            draw_map(panel, part, axes, siblings, last=panel is panels[-1])
            titles += [part.method.iloc[0]] * (siblings.method.nunique() > 1)
        else:
            draw_along_the_sweep(panel, part, axes)
        panel.set_title(", ".join(titles))
        if panel is not panels[0] and split:
            panel.set_ylabel("")
    handles, labels = (one[:_MOST_IN_LEGEND] for one in panels[0].get_legend_handles_labels())
    if labels:
        widest = max(len(text.translate(str.maketrans("", "", "$\\{}"))) for text in labels)
        columns = min(6, max(1, _LEGEND_CHARACTERS // (widest + 7)))
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
