"""Fig. S2: the regions of the two laws in the simplex of r, over the exactly computed winners."""

import numpy as np
import pandas as pd

from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.figures.panel import formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.simplex import draw_frame, to_plane
from rpsfix.figures.style import INK, SPECIES_COLOURS, Look, equals, tinted
from rpsfix.quantities.table import select

_WEIGHTS = ["r_1", "r_2", "r_3"]
_TINT = 0.45


def draw(exact_winners: pd.DataFrame) -> Sheet:
    sheet = Sheet(4.05)
    panels = sheet.block([["a", "b"]], legend_columns=2)
    corners, midpoints = np.eye(3), (1 - np.eye(3)) / 2
    for panel, name, law, size, border_ends, region_ends in (
        (panels["a"], "Law of the weakest", law_of_the_weakest, exact_winners.K.max(), corners, midpoints),
        (panels["b"], "Law of stay out", law_of_stay_out, exact_winners.K.min(), midpoints, corners),
    ):
        rows = select(exact_winners, K=size)
        winners = rows.loc[rows.groupby(_WEIGHTS).value.idxmax()]
        panel.label(f"{name}; chemical model at {equals('N', size)}", xscale="linear")
        draw_frame(panel.axes, ("$r_1=1$", "$r_2=1$", "$r_3=1$"))
        for species, colour in enumerate(SPECIES_COLOURS, start=1):
            won = select(winners, species=species)
            diameter = 225 * winners.r_1.min()
            panel.axes.plot(
                *to_plane(won[_WEIGHTS]),
                "h",
                color=tinted(colour, _TINT),
                markersize=diameter,
                markeredgewidth=0,
            )
            panel.explain(
                Look(f"exact: species {species} is the likeliest winner", color=colour, tint=_TINT), "area"
            )
            panel.record(won, f"winner: species {species}")
        for end in border_ends:
            panel.axes.plot(*to_plane([np.full(3, 1 / 3), end]), color=INK, linewidth=1.2)
            panel.record(
                formula(
                    rows,
                    name,
                    np.nan,
                    quantity="border end",
                    species=None,
                    **dict(zip(_WEIGHTS, end, strict=True)),
                ),
                "border",
            )
        panel.explain(
            Look("borders of the law, with its winners circled", linestyle="-", linewidth=1.2), "line"
        )
        for end in region_ends:
            inside = 0.55 / 3 + 0.45 * end
            box = {"boxstyle": "circle", "facecolor": "white", "edgecolor": INK, "linewidth": 0.6}
            x, y = to_plane(inside)
            panel.axes.text(
                x, y, str(min(law(tuple(inside)))), ha="center", va="center", fontsize=11, bbox=box
            )
    return sheet
