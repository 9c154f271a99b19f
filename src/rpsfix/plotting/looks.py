"""What each colour, marker and line stands for."""

import itertools
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.paper.labels import FAST, SLOW
from rpsfix.plotting.style import BLUE, DASHED, EDGE_COLOURS, GREEN, INK, SPECIES_COLOURS, tinted
from rpsfix.plotting.text import EDGE_NAMES, equals, game_text

_SOLID_SHAPES = tuple("osD^v><PXph*")
# The games often agree. Each is drawn smaller than the one before, so that equal values show as rings.
_GAMES = {"r0": (INK, 5.0), "r1": (GREEN, 3.8), "r2": (BLUE, 2.6)}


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


def scale(rows: pd.DataFrame, column: str, *looks: Look, label: str = "{}") -> Scale:
    """The looks in turn, from the column's largest value down. "{}" in `label` is "column = value"."""
    values = sorted(rows[column].dropna().unique(), reverse=True)
    return Scale(
        column,
        {
            value: Look(look.label + label.format(equals(column, value)), **look.style)
            for value, look in zip(values, itertools.cycle(looks))
        },
    )


def markers(rows: pd.DataFrame, column: str, shapes: str = "", label: str = "{}") -> Scale:
    """`shapes` are those of the paper's caption. Others follow, for a config with more values."""
    in_order = dict.fromkeys([*shapes, *_SOLID_SHAPES])
    return scale(rows, column, *(Look(marker=shape) for shape in in_order), label=label)


def capacity_markers(rows: pd.DataFrame, label: str = "{}") -> Scale:
    return markers(rows, "K", ">oDs^", label)


def each(rows: pd.DataFrame, column: str) -> Scale:
    """One series per value, all alike."""
    return scale(rows, column, Look(), label="")


def limit_lines(slow: str, fast: str, remark: str = "", **style: Any) -> Scale:
    fast_line, slow_line = Look(fast, linestyle="-", **style), Look(slow, linestyle=DASHED, **style)
    return Scale("source", {FAST + remark: fast_line, SLOW + remark: slow_line})


def game_colour(game: str) -> Look:
    """For a panel that shows this game alone."""
    return Look(color=_GAMES[game][0])


def game_colours(rows: pd.DataFrame) -> Scale:
    looks = {
        game: Look(game_text(rows[rows.game == game]), color=colour, markersize=size)
        for game, (colour, size) in _GAMES.items()
    }
    return Scale("game", looks)


BY_SPECIES = Scale("species", {i: Look(f"species {i}", color=SPECIES_COLOURS[i - 1]) for i in SPECIES})
BY_EDGE = Scale("species", {i: Look(f"edge {EDGE_NAMES[i - 1]}", color=EDGE_COLOURS[i - 1]) for i in SPECIES})
