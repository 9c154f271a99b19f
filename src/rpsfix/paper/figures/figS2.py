"""Fig. S2: the regions of the two laws in the simplex of r, over the exactly computed winners."""

import numpy as np
import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.paper.labels import STAY_OUT, WEAKEST
from rpsfix.plotting.looks import Look, line_style
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.simplex import draw_frame, to_plane
from rpsfix.plotting.style import INK, SPECIES_COLOURS
from rpsfix.plotting.text import equals
from rpsfix.results.tables.tidy import WEIGHT_COLUMNS, select

_CENTRE = np.full(3, 1 / 3)
_SIDE = 225  # of the triangle, in points, as far as hexagons are to fill it
_BORDER = Look("borders of the law, with its winners circled", linestyle="-", linewidth=1.2)
_CIRCLE = {"boxstyle": "circle", "facecolor": "white", "edgecolor": INK, "linewidth": 0.6}


def draw(exact_winners: pd.DataFrame, laws: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.5))
    panels = sheet.block([["a", "b"]])
    for letter, name, size in (("a", WEAKEST, exact_winners.K.max()), ("b", STAY_OUT, exact_winners.K.min())):
        panel = panels[letter].label(f"{name}; chemical model at {equals('N', size)}", xscale="linear")
        rows = select(exact_winners, K=size)
        draw_frame(panel.axes, [f"$r_{species}=1$" for species in SPECIES])
        _winners(panel, rows)
        point = {"model": rows.model.iloc[0], "K": size, "s": 0, "gamma": 0, "nu": 0, "epsilon": 0}
        _borders(panel, select(laws, set="borders", source=name).assign(**point))
        _name_regions(panel, select(laws, set="regions", source=name))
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


def _borders(panel: Panel, ends: pd.DataFrame) -> None:
    for end in ends[WEIGHT_COLUMNS].to_numpy():
        panel.axes.plot(*to_plane([_CENTRE, end]), **line_style(_BORDER))
    panel.legend.add(_BORDER, "line")
    panel.record(ends, "border")


def _name_regions(panel: Panel, regions: pd.DataFrame) -> None:
    for x, y, winner in zip(*to_plane(regions[WEIGHT_COLUMNS]), regions.species, strict=True):
        panel.axes.text(x, y, f"{winner:.0f}", ha="center", va="center", fontsize=11, bbox=_CIRCLE)
