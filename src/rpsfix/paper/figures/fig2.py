"""Fig. 2: the runs of Fig. 1(a,b) in the simplex."""

import numpy as np
import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import shares_in
from rpsfix.plotting.legend import Kind
from rpsfix.plotting.looks import Look, line_style
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.simplex import draw_frame, to_plane
from rpsfix.plotting.style import DASHED, GREY, INK, ORANGE, PURPLE, SPECIES_COLOURS
from rpsfix.plotting.text import equals
from rpsfix.results.tables.tidy import select

_STAGE1 = Look("Stage 1", color=PURPLE, linewidth=0.5)
_ORBIT = Look("outermost orbit", color=ORANGE, linestyle=DASHED, linewidth=1.3)
_START = Look("start", color=GREY, marker="o", markersize=6)
_HIT = Look("first extinction", color=INK, marker="o", markersize=6)
_CENTRE = Look("fixed point", color=INK, marker="+", markersize=6)
_STAGE2 = Look(
    "Stage 2 (long arrow: the likelier winner)", color=GREY, marker=r"$\rightarrow$", markersize=11
)
_ARROW = {"arrowstyle": "-|>", "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}


def draw(sample_paths: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.55, legend_lines=2))
    paths = select(sample_paths, game="r2").groupby("K", sort=False)
    for panel, (K, path) in zip(sheet.block([["a", "b"]]).values(), paths, strict=True):
        panel.label(f"{equals('K', K)}, {equals('sK', path.s.iloc[0] * K)}", xscale="linear")
        draw_frame(panel.axes, [f"species {species}" for species in SPECIES])
        shares = shares_in(path)
        hit = shares[shares.x == shares.x[shares.value == 0].min()]
        _plot(panel, shares[shares.x <= hit.x.max()], _STAGE1)
        _plot(panel, select(path, source=labels.ORBIT), _ORBIT)
        _plot(panel, shares[shares.x == 0], _START)
        _plot(panel, hit, _HIT)
        _plot(panel, select(path, source=labels.FIXED_POINT), _CENTRE)
        _arrows(panel, hit.value.to_numpy())
    return sheet


def _plot(panel: Panel, rows: pd.DataFrame, look: Look) -> None:
    kind: Kind = "marker" if "marker" in look.style else "line"
    shares = np.transpose([select(rows, species=species).value for species in SPECIES])
    panel.axes.plot(*to_plane(shares), **line_style(look, zorder=4 if kind == "marker" else 3))
    panel.legend.add(look, kind)
    panel.record(rows, look.label)


def _arrows(panel: Panel, hit: np.ndarray) -> None:
    """Towards the predator's corner and towards the prey's, just outside the edge."""
    extinct = int(np.argmin(hit))
    predator, prey = (extinct + 1) % 3, (extinct + 2) % 3
    corners = np.eye(3)
    along = corners[predator] - corners[prey]
    # Keep both arrows beside the edge when the run arrives near a corner.
    outwards = 0.045 * (1 - 3 * corners[extinct]) / 2
    anchor = corners[prey] + along * np.clip(hit[predator], 0.16, 0.7) + outwards
    for winner, length in ((predator, 0.26), (prey, -0.12)):
        tip, tail = to_plane([anchor + length * along, anchor + np.sign(length) * 0.01 * along]).T
        panel.axes.annotate("", tip, tail, arrowprops=_ARROW | {"color": SPECIES_COLOURS[winner]})
    panel.legend.add(_STAGE2, "marker", "arrows")
