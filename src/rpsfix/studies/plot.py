"""The default plot of a study: a row of panels for each quantity."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure, SubFigure

from rpsfix.plotting.style import GREY, new_figure, save_pictures
from rpsfix.studies.axes import Axes
from rpsfix.studies.curves import draw_along_the_sweep, draw_over_time
from rpsfix.studies.labels import index_name, settings_text, species_names
from rpsfix.studies.maps import draw_map
from rpsfix.studies.table import unsolved_text

_MOST_CURVES = 4  # with more values on both axes, the default is a map
_MOST_SNAPSHOTS = 3  # with more times, a tail is drawn over time
_MOST_IN_LEGEND = 24
_LEGEND_CHARACTERS = 120


def write(inputs: list[Path], outputs: dict[str, Path], layout: dict[str, Any]) -> None:
    """The job of the workflow."""
    figure = new_figure(1)
    draw_study(figure, pd.read_csv(inputs[0]), **layout)
    save_pictures(figure, outputs["png"], outputs["pdf"])


def draw_study(
    figure: Figure,
    table: pd.DataFrame,
    title: str,
    plot: str,
    species: Sequence[str],
    definition: Mapping[str, Any],
) -> None:
    """The last four arguments are those of `Study.layout`."""
    axes = definition["sweep"]
    many = len(axes) == 2 and min(map(len, axes.values())) > _MOST_CURVES
    as_map = plot == "map" or (plot == "auto" and many)
    caption = f"{settings_text(definition, as_map)} {unsolved_text(table).replace('`', '')}"
    caption = textwrap.fill(caption, 150, max_lines=8)
    table = _indexed(table, axes)
    groups = list(_rows_of_panels(table, axes, as_map))
    figure.set_figheight(0.7 + 0.12 * caption.count("\n") + 2.6 * len(groups))
    figure.suptitle(textwrap.fill(textwrap.shorten(title, 200), 100), parse_math=False)
    figure.supxlabel(caption, fontsize=8, color=GREY, parse_math=False)
    grid = figure.add_gridspec(max(len(groups), 1), 1)
    for index, (rows, over_time) in enumerate(groups):
        place = figure.add_subfigure(grid[index], frameon=False)
        _draw_row(place, rows, table, axes, species_names(species), as_map, over_time)


def _indexed(table: pd.DataFrame, axes: Axes) -> pd.DataFrame:
    """With the index of each row's point along the two axes, `x` and `y`, in place of the swept values."""
    # All points have the same number of rows, and the table runs along the first axis.
    lengths = [len(values) for values in axes.values()]
    y, x = np.divmod(np.arange(len(table)) * np.prod(lengths) // len(table), lengths[0])
    table = table.drop(columns=list(axes)).assign(x=x, y=y, time=table.get("time", np.nan))
    return table.astype(dict.fromkeys(("species", "time", "value", "low", "high"), float))


def _rows_of_panels(table: pd.DataFrame, axes: Axes, as_map: bool) -> Iterator[tuple[pd.DataFrame, bool]]:
    """The rows of each, and whether they are drawn over time. Two methods share curves, but not a map."""
    # The tails of the two times share a row, and so do the statistics of the paths.
    for name, rows in table.groupby(table.quantity.str.replace(r"\.(?!won).*", "", regex=True), sort=False):
        times = rows.query("x == 0 and y == 0").time.nunique()
        if name == "paths" or times > max(1, min(_MOST_SNAPSHOTS, len(next(iter(axes.values()))) - 1)):
            yield rows, True
            continue
        apart = ["quantity", *["time"] * (times > 1), *["method"] * as_map]
        yield from ((part, False) for _, part in rows.groupby(apart, sort=False) if part.value.notna().any())


def _differ_in_scale(rows: pd.DataFrame) -> bool:
    """Whether a common ordinate would flatten every species' curve, as for a single mutant."""
    values = rows.groupby("species").value
    return bool(0 < 6 * (values.max() - values.min()).max() < rows.value.max() - rows.value.min())


def _draw_row(
    figure: SubFigure,
    rows: pd.DataFrame,
    table: pd.DataFrame,
    axes: Axes,
    names: Sequence[str],
    as_map: bool,
    over_time: bool,
) -> None:
    quantity, as_map = rows.quantity.iloc[0], as_map and not over_time
    has_species = quantity != "winner" and rows.species.notna().all()
    own_scales = has_species and _differ_in_scale(rows)
    # One curve per species fits in one panel; a family of curves needs a panel per species.
    split = has_species and (len(axes) == 2 or over_time or own_scales)
    parts = [part for _, part in rows.groupby("species" if split else "quantity")]
    panels = figure.subplots(1, len(parts), sharey=as_map or not own_scales, squeeze=False)[0]
    for panel, part in zip(panels, parts, strict=True):
        titles = [index_name(quantity, int(part.species.iloc[0]), names)] if split else []
        if over_time:
            draw_over_time(panel, part, axes)
        elif as_map:
            siblings = table[table.quantity == quantity]
            siblings = siblings[siblings.species == part.species.iloc[0]] if own_scales else siblings
            draw_map(panel, part, axes, names, siblings, with_bar=own_scales or panel is panels[-1])
            titles += [part.method.iloc[0]] * (siblings.method.nunique() > 1)
        else:
            draw_along_the_sweep(panel, part, axes, names)
        panel.set_title(", ".join(titles))
        if panel is not panels[0] and split:
            panel.set_ylabel("")
    handles, labels = (one[:_MOST_IN_LEGEND] for one in panels[0].get_legend_handles_labels())
    if labels and not (split and len(axes) == 1 and not over_time):  # there, the titles name the curves
        widest = max(len(text.translate(str.maketrans("", "", "$\\{}"))) for text in labels)
        columns = min(6, max(1, _LEGEND_CHARACTERS // (widest + 7)))
        figure.legend(handles, labels, loc="outside lower center", ncols=columns)
