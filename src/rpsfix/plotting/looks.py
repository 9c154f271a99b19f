"""What each colour, marker and line stands for."""

import itertools
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.plotting.style import EDGE_COLOURS, INK, SPECIES_COLOURS, tinted
from rpsfix.plotting.text import EDGE_NAMES, equals

_SOLID_SHAPES = tuple("osD^v><PXph*")


class Look:
    """One entry of a legend. Beside matplotlib's line properties it knows `hollow` and `tint`."""

    def __init__(self, label: str = "", **style: Any) -> None:
        self.label, self.style = label, style


@dataclass(frozen=True)
class Scale:
    """A look for each value of a column. Rows are split into one series per value."""

    column: str
    looks: dict[Any, Look]


def line_style(*looks: Look, **defaults: Any) -> dict[str, Any]:
    """Matplotlib's properties. A later look overrides an earlier one."""
    style = {"color": INK, **defaults} | {key: value for look in looks for key, value in look.style.items()}
    style["color"] = tinted(style["color"], style.pop("tint", 0))
    if style.pop("hollow", False):
        style["markerfacecolor"] = "none"
    elif style.get("marker") in _SOLID_SHAPES and "markersize" not in style:
        # A hairline parts a symbol from those of its own size that it touches.
        style = {"markeredgecolor": "white", "markeredgewidth": 0.25} | style
    return style


def scale(rows: pd.DataFrame, column: str, *looks: Look) -> Scale:
    """The looks in turn, from the column's largest value down, each labelled "column = value"."""
    values = sorted(rows[column].dropna().unique(), reverse=True)
    in_turn = zip(values, itertools.cycle(looks))
    return Scale(column, {value: Look(equals(column, value), **look.style) for value, look in in_turn})


def markers(rows: pd.DataFrame, column: str, shapes: str = "") -> Scale:
    """`shapes` are those of the paper's caption. Others follow, for a config with more values."""
    in_order = dict.fromkeys([*shapes, *_SOLID_SHAPES])
    return scale(rows, column, *(Look(marker=shape) for shape in in_order))


def prediction(label: str) -> Look:
    """What a solved curve is compared with. It is broad and pale, to show even where the two agree."""
    return Look(label, linestyle="-", linewidth=3.4, tint=0.68, zorder=1.4, solid_capstyle="round")


SOLVED = Look("master equation", linestyle="-", linewidth=0.9)
BY_SPECIES = Scale("species", {i: Look(f"species {i}", color=SPECIES_COLOURS[i - 1]) for i in SPECIES})
BY_EDGE = Scale("species", {i: Look(f"edge {EDGE_NAMES[i - 1]}", color=EDGE_COLOURS[i - 1]) for i in SPECIES})
