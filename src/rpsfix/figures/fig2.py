"""Fig. 2: the runs of Fig. 1(a,b) in the simplex."""

import numpy as np
import pandas as pd

from rpsfix.analytics.mean_field import fixed_point, outermost_orbit
from rpsfix.figures.panel import Panel, divided, formula, line_style
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.simplex import draw_frame, to_plane
from rpsfix.figures.style import DASHED, EDGE_COLOURS, GREY, INK, SPECIES_COLOURS, Look, equals
from rpsfix.quantities.table import select, weights_of

_STAGE1 = Look("Stage 1", color=EDGE_COLOURS[0], linewidth=0.5)
_ORBIT = Look("outermost orbit", color=EDGE_COLOURS[2], linestyle=DASHED, linewidth=1.3)
_START = Look("start", color=GREY, marker="o", markersize=6)
_HIT = Look("first extinction", color=INK, marker="o", markersize=6)
_CENTRE = Look(r"fixed point $\vec{x}^{\,*}$", color=INK, marker="+", markersize=6)
_ARROWS = Look(
    "Stage 2 (long arrow: the likelier winner)", color=GREY, marker=r"$\rightarrow$", markersize=11
)


def draw(sample_paths: pd.DataFrame) -> Sheet:
    sheet = Sheet(4.05)
    panels = sheet.block([["a", "b"]], legend_columns=3)
    paths = select(sample_paths, gamma=0, quantity="count").groupby("K", sort=False)
    for panel, (K, counts) in zip(panels.values(), paths, strict=False):
        panel.label(f"{equals('K', K)}, {equals('sK', counts.s.iloc[0] * K)}", xscale="linear")
        draw_frame(panel.axes, ("species 1", "species 2", "species 3"))
        rows = divided(counts, counts.groupby("x").value.transform("sum"), "share")
        shares = rows.pivot_table(index="x", columns="species", values="value")
        hit = shares.index[(shares == 0).any(axis=1)][0]
        r = weights_of(counts)
        orbit = outermost_orbit(r, K, points=400)
        _plot(panel, "Stage 1", rows[rows.x <= hit], _STAGE1, "line")
        _plot(
            panel, "outermost orbit", formula(counts, "Appendix A.3", orbit, quantity="share"), _ORBIT, "line"
        )
        _plot(panel, "start", rows[rows.x == 0], _START, "marker")
        _plot(panel, "first extinction", rows[rows.x == hit], _HIT, "marker")
        _plot(
            panel,
            "fixed point",
            formula(counts, "Eq. (9)", [fixed_point(r)], quantity="share"),
            _CENTRE,
            "marker",
        )
        _arrows(panel, shares.loc[hit].to_numpy())
    return sheet


def _plot(panel: Panel, series: str, rows: pd.DataFrame, look: Look, kind: str) -> None:
    shares = np.transpose([select(rows, species=species).value for species in (1, 2, 3)])
    panel.axes.plot(*to_plane(shares), zorder=4 if kind == "marker" else 3, **line_style(look.style))
    panel.explain(look, kind)
    panel.record(rows, series)


def _arrows(panel: Panel, hit: np.ndarray) -> None:
    """Towards the predator's corner and towards the prey's, just outside the edge."""
    extinct = int(np.argmin(hit))
    predator, prey = (extinct + 1) % 3, (extinct + 2) % 3
    corners = np.eye(3)
    along = corners[predator] - corners[prey]
    # Keep both arrows beside the edge when the run arrives near a corner.
    anchor = (
        corners[prey] + along * np.clip(hit[predator], 0.16, 0.7) + 0.045 * (1 - 3 * corners[extinct]) / 2
    )
    for winner, length in ((predator, 0.26), (prey, -0.12)):
        tip, tail = to_plane([anchor + length * along, anchor + np.sign(length) * 0.01 * along]).T
        arrow = {
            "arrowstyle": "-|>",
            "color": SPECIES_COLOURS[winner],
            "linewidth": 1.3,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        panel.axes.annotate("", tip, tail, arrowprops=arrow)
    panel.explain(_ARROWS, "marker")
