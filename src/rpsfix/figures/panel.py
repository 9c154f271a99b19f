"""One set of axes that writes down every number that it draws."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator

from rpsfix.figures.style import DASHED, INK, LIGHT_GREY, Look, Scale, tinted
from rpsfix.quantities.table import COLUMNS, THEORY

Abscissa = str | Callable[[pd.DataFrame], Any]  # a column, "sK", or a function of the rows
Legend = dict[str, tuple[str, Look]]  # by label: the kind of handle, and its look
_REGIME_BORDERS = (1, 100)


def line_style(style: dict[str, Any]) -> dict[str, Any]:
    """Matplotlib's properties for a merged look."""
    style = {"color": INK} | style
    style["color"] = tinted(style["color"], style.pop("tint", 0))
    if style.pop("hollow", False):
        style["markerfacecolor"] = "white"
    return style


def formula(like: pd.DataFrame, source: str, values: Any, **columns: Any) -> pd.DataFrame:
    """Rows for a formula, with the parameters of `like` except for the given columns.

    `values` may have a last axis for the three species.
    """
    values = np.asarray(values, float)
    shared = like.iloc[0].drop(["stderr", "low", "high", "runs", "x"]).to_dict() | {
        "method": THEORY,
        "source": source,
    }
    if values.ndim < 2:
        return pd.DataFrame(shared | columns | {"value": np.atleast_1d(values)}, columns=COLUMNS)
    return pd.concat(formula(like, source, values[:, i], **columns, species=i + 1) for i in range(3))


def divided(rows: pd.DataFrame, divisor: Any, quantity: str) -> pd.DataFrame:
    scaled = {column: rows[column] / divisor for column in ("value", "stderr", "low", "high")}
    return rows.assign(quantity=quantity, **scaled)


class Panel:
    def __init__(self, name: str, axes: Axes, records: list[pd.DataFrame], legend: Legend) -> None:
        self.name, self.axes = name, axes
        self._records, self._legend = records, legend

    def label(self, title: str, x: str = "", y: str = "", **settings: Any) -> "Panel":
        """The abscissa is logarithmic unless `xscale` says otherwise."""
        self.title(title)
        self.axes.set(xlabel=x, ylabel=y, **({"xscale": "log"} | settings))
        if self.axes.get_xscale() == "log":
            self.axes.xaxis.set_major_formatter("{x:g}")
            self.axes.xaxis.set_minor_locator(NullLocator())
        return self

    def title(self, title: str) -> None:
        letter, _, part = self.name.partition(" ")
        self.axes.set_title(
            rf"$\bf({letter})$  {title}" if not part else title, fontsize=8.5 if part else None
        )

    def points(self, rows: pd.DataFrame, x: Abscissa, *looks: Look | Scale, joined: bool = False) -> None:
        """Symbols with their 95% intervals."""
        for series, style in self._series(rows, x, looks, "marker"):
            style = {"marker": "o"} | style | {"linestyle": "-" if joined else "none", "linewidth": 0.4}
            self.axes.vlines(series.x, series.low, series.high, color=style["color"], linewidth=0.6, zorder=3)
            self.axes.plot(series.x, series.value, zorder=4, **style)

    def lines(self, rows: pd.DataFrame, x: Abscissa, *looks: Look | Scale, shaded: bool = False) -> None:
        """Curves; `shaded` adds their 95% intervals."""
        for series, style in self._series(rows, x, looks, "line"):
            self.axes.plot(series.x, series.value, **(style | {"marker": "none"}))
            if shaded:
                self.axes.fill_between(
                    series.x, series.low, series.high, color=style["color"], alpha=0.15, linewidth=0
                )

    def levels(self, rows: pd.DataFrame, *looks: Look | Scale) -> None:
        """A horizontal line for each row."""
        for series, style in self._series(rows, lambda _: np.nan, looks, "line"):
            for value in series.value:
                self.axes.axhline(value, **(style | {"marker": "none", "zorder": 1.5}))

    def band(self, rows: pd.DataFrame, x: Abscissa, label: str, colours: Scale) -> None:
        """Shades the range of the values at each abscissa, which `points` has recorded."""
        self.explain(Look(label, color=LIGHT_GREY, tint=0.3), "area")
        for key, part in rows.assign(x=_abscissa(rows, x)).groupby(colours.column):
            span = part.groupby("x").value.agg(["min", "max"])
            colour = colours.looks[key].style["color"]
            self.axes.fill_between(span.index, span["min"], span["max"], color=colour, alpha=0.2, linewidth=0)

    def mark(self, like: pd.DataFrame, position: float, source: str, look: Look) -> None:
        """A vertical line at a computed abscissa."""
        self.axes.axvline(position, **line_style({"linewidth": 0.8, "zorder": 1} | look.style))
        self.explain(look, "line")
        self.record(formula(like, source, position, quantity="abscissa", species=None), source)

    def regimes(self) -> None:
        for border in _REGIME_BORDERS:
            self.axes.axvline(border, color=LIGHT_GREY, linestyle=DASHED, linewidth=0.7, zorder=0)
        self.explain(Look("regimes (i) | (ii) | (iii)", color=LIGHT_GREY, linestyle=DASHED), "line")

    def plain_ticks(self) -> None:
        """Plain numbers on a logarithmic ordinate that spans few decades."""
        self.axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        self.axes.yaxis.set_major_formatter("{x:g}")
        self.axes.yaxis.set_minor_locator(NullLocator())

    def from_zero(self) -> None:
        """Start the ordinate at zero, once everything is drawn."""
        self.axes.set_ylim(0, 1.08 * self.axes.dataLim.y1)

    def explain(self, look: Look, kind: str) -> None:
        """Adds a look to the legend, as a "marker", a "line" or an "area"."""
        if look.label:
            known = self._legend.get(look.label)
            self._legend[look.label] = (kind if known is None or known[0] == kind else "both", look)

    def record(self, rows: pd.DataFrame, series: str) -> None:
        self._records.append(rows.assign(panel=self.name, series=series))

    def _series(
        self, rows: pd.DataFrame, x: Abscissa, looks: tuple[Look | Scale, ...], kind: str
    ) -> Iterator[tuple[pd.DataFrame, dict[str, Any]]]:
        rows = rows.assign(x=_abscissa(rows, x)).sort_values("x", kind="stable")
        parts: list[tuple[pd.DataFrame, list[Look]]] = [(rows, [])]
        for look in looks:
            if isinstance(look, Look):
                parts = [(part, [*chosen, look]) for part, chosen in parts]
            else:
                parts = [
                    (part[part[look.column] == key], [*chosen, one])
                    for part, chosen in parts
                    for key, one in look.looks.items()
                ]
        parts = [(part, chosen) for part, chosen in parts if len(part)]
        for position in range(len(looks)):
            for _, chosen in parts:
                style = chosen[position].style
                self.explain(chosen[position], "area" if set(style) == {"color"} else kind)
        for part, chosen in parts:
            self.record(
                part,
                ", ".join(filter(None, (_plain(look.label) for look in chosen))) or part.quantity.iloc[0],
            )
            yield part, line_style({key: value for look in chosen for key, value in look.style.items()})


def _abscissa(rows: pd.DataFrame, x: Abscissa) -> Any:
    return x(rows) if callable(x) else rows.s * rows.K if x == "sK" else rows[x]


def _plain(label: str) -> str:
    """Mathtext as text for a CSV cell."""
    for markup, text in (
        (r"\langle ", "<"),
        (r"\rangle", ">"),
        (r"\vec", ""),
        (r"\to", " to "),
        (r"\,", " "),
    ):
        label = label.replace(markup, text)
    return label.translate(str.maketrans("{}", "()", "$\\")).replace("(r)", "r")
