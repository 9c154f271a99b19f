"""Fig. S2: the regions of the two laws in the simplex of r, over the exactly computed winners."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.model.parameters import SPECIES, Triple
from rpsfix.plotting.looks import Look, line_style
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.series import formula
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.simplex import draw_frame, to_plane
from rpsfix.plotting.style import INK, SPECIES_COLOURS
from rpsfix.plotting.text import equals
from rpsfix.results.tables.layout import WEIGHT_COLUMNS
from rpsfix.results.tables.rows import select

_CENTRE, _CORNERS, _MIDPOINTS = np.full(3, 1 / 3), np.eye(3), (1 - np.eye(3)) / 2
_SIDE = 225  # of the triangle, in points, as far as hexagons are to fill it
_BORDER = Look("borders of the law, with its winners circled", linestyle="-", linewidth=1.2)
_CIRCLE = {"boxstyle": "circle", "facecolor": "white", "edgecolor": INK, "linewidth": 0.6}


def draw(exact_winners: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.5))
    panels = sheet.block([["a", "b"]])
    for letter, name, law, size, border_ends, region_ends in (
        ("a", "Law of the weakest", law_of_the_weakest, exact_winners.K.max(), _CORNERS, _MIDPOINTS),
        ("b", "Law of stay out", law_of_stay_out, exact_winners.K.min(), _MIDPOINTS, _CORNERS),
    ):
        panel = panels[letter].label(f"{name}; chemical model at {equals('N', size)}", xscale="linear")
        rows = select(exact_winners, K=size)
        draw_frame(panel.axes, [f"$r_{species}=1$" for species in SPECIES])
        _winners(panel, rows)
        _borders(panel, rows, name, border_ends)
        _name_regions(panel, law, region_ends)
    return sheet


def _winners(panel: Panel, rows: pd.DataFrame) -> None:
    winners = rows.loc[rows.groupby(WEIGHT_COLUMNS).value.idxmax()]
    hexagons = {
        "marker": "h",
        "markersize": _SIDE * rows.r_1.min(),
        "markeredgewidth": 0,
        "linestyle": "none",
    }
    for species, colour in zip(SPECIES, SPECIES_COLOURS, strict=True):
        won = select(winners, species=species)
        look = Look(f"exact: species {species} is the likeliest winner", color=colour, tint=0.45)
        panel.axes.plot(*to_plane(won[WEIGHT_COLUMNS]), **line_style(look, **hexagons))
        panel.legend.add(look, "area")
        panel.record(won, f"winner: species {species}")


def _borders(panel: Panel, rows: pd.DataFrame, law_name: str, ends: np.ndarray) -> None:
    for end in ends:
        panel.axes.plot(*to_plane([_CENTRE, end]), **line_style(_BORDER))
    panel.legend.add(_BORDER, "line")
    weights = dict(zip(WEIGHT_COLUMNS, ends.T, strict=True))
    borders = formula(rows, law_name, np.full(3, np.nan), quantity="border end", species=None, **weights)
    panel.record(borders, "border")


def _name_regions(panel: Panel, law: Callable[[Triple], set[int]], ends: np.ndarray) -> None:
    for inside in 0.55 * _CENTRE + 0.45 * ends:
        (winner,), (x, y) = law(tuple(inside)), to_plane(inside)
        panel.axes.text(x, y, str(winner), ha="center", va="center", fontsize=11, bbox=_CIRCLE)
