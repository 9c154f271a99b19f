"""A study's panels of curves. Simulations are symbols with 95% intervals, and solutions are lines."""

import itertools
from collections.abc import Sequence
from typing import Any

import matplotlib.axes
import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.ticker import LogLocator, NullLocator

from rpsfix.plotting.style import EDGE_COLOURS, INK, SPECIES_COLOURS
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.studies.axes import Axes
from rpsfix.studies.labels import abscissa, index_name, label, name_ticks, ordinate, value_texts

Panel = matplotlib.axes.Axes
_MARKERS = "osD^v"
_MOST_OVER_TIME, _MOST_BANDS = 12, 4


def draw_along_the_sweep(panel: Panel, rows: pd.DataFrame, axes: Axes, names: Sequence[str]) -> None:
    (name, values), *second = axes.items()
    quantity, is_text = rows.quantity.iloc[0], isinstance(values[0], str)
    colours = EDGE_COLOURS if quantity == "survival" else SPECIES_COLOURS
    families = [f"{label(key)} = {text}" for key, column in second for text in value_texts(column)]
    shades = _shades(len(families))
    rows = rows.assign(position=rows.x if is_text else np.array(values)[rows.x])
    if quantity == "winner":
        rows = rows.dropna(subset="species")
    for (family, part), marker in zip(rows.groupby("y"), itertools.cycle(_MARKERS)):
        for species, series in part.groupby("species", dropna=False):
            by_species = not np.isnan(species) and (quantity == "winner" or not families)
            colour = colours[int(species) - 1] if by_species else shades[family] if families else INK
            words = [index_name(quantity, int(species), names)] if by_species else []
            text = ", ".join(words + families[family : family + 1])
            _draw_series(panel, series, colour, marker, text, joined=quantity != "winner" and not is_text)
    panel.set(xlabel=abscissa(name), ylabel=ordinate(rows))
    if is_text:
        name_ticks(panel.xaxis, values)
        panel.set_xlim(-0.5, len(values) - 0.5)
    elif _is_logarithmic(values):
        _log_abscissa(panel)
    elif all(value.is_integer() for value in values):
        panel.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def draw_over_time(panel: Panel, rows: pd.DataFrame, axes: Axes) -> None:
    """A curve for each point of the sweep, or for an even choice of them."""
    texts = {key: value_texts(values) for key, values in axes.items()}
    points = list(rows.assign(position=rows.time).groupby(["y", "x"]))
    chosen = np.unique(np.linspace(0, len(points) - 1, _MOST_OVER_TIME).astype(int))
    shown = [points[index] for index in chosen]
    for ((y, x), part), colour, marker in zip(shown, _shades(len(shown)), itertools.cycle(_MARKERS)):
        text = ", ".join(f"{label(key)} = {texts[key][i]}" for key, i in zip(axes, (x, y), strict=False))
        by_name = dict(list(part.groupby("quantity")))
        if "paths.mean" not in by_name:
            _draw_series(panel, part, colour, marker, text, joined=True)
            continue
        mean, low, high = (by_name[f"paths.{name}"] for name in ("mean", "q05", "q95"))
        panel.plot(mean.time, mean.value, color=colour, marker="o" if len(mean) == 1 else "", label=text)
        if len(shown) <= _MOST_BANDS:
            panel.fill_between(mean.time, low.value, high.value, color=colour, alpha=0.15, linewidth=0)
    quantity = rows.quantity.iloc[0]
    spread = ", and 90% of the runs" if quantity.startswith("paths") and len(shown) <= _MOST_BANDS else ""
    panel.set(xlabel="time, $t$", ylabel=ordinate(rows) + spread)
    if len(shown) < len(points):
        panel.set_title(f"{len(shown)} of {len(points)} points", loc="right")
    if _is_logarithmic(list(rows.time.unique())):
        _log_abscissa(panel)


def _draw_series(panel: Panel, rows: pd.DataFrame, colour: Any, marker: str, text: str, joined: bool) -> None:
    """Where there is a solution, it is what joins the symbols. Where nothing is joined, it is a dash."""
    rows = rows.sort_values("position")
    simulated, solved = (rows[rows.method == method] for method in (SIMULATION, EXACT))
    if not simulated.empty:
        line = "-" if joined and solved.empty else "none"
        panel.plot(simulated.position, simulated.value, marker=marker, ls=line, color=colour, label=text)
        panel.vlines(simulated.position, simulated.low, simulated.high, color=colour, linewidth=0.7)
    if not solved.empty:
        look: dict[str, Any] = {"marker": "." if simulated.empty else ""}
        if not joined or solved.value.count() == 1:
            look = {"linestyle": "none", "marker": "_", "markersize": 14, "markeredgewidth": 1.2}
            look = look if len(simulated) else {"linestyle": "none", "marker": marker}
        panel.plot(solved.position, solved.value, color=colour, label=text if simulated.empty else "", **look)


def _shades(count: int) -> Any:
    return colormaps["viridis"](np.linspace(0, 0.8 if count > 2 else 0.65, count))


def _log_abscissa(panel: Panel) -> None:
    panel.set_xscale("log")
    low, high = panel.dataLim.intervalx
    if high < 200 * low:  # too few powers of ten
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.xaxis.set_minor_locator(NullLocator())
    panel.xaxis.set_major_formatter("{x:g}")


def _is_logarithmic(values: list[float]) -> bool:
    if min(values) <= 0 or max(values) < 20 * min(values):
        return False
    return not np.allclose(np.diff(sorted(values), 2), 0, atol=1e-9 * max(values))
