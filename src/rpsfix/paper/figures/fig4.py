"""Fig. 4: fixation probabilities at constant K, and a chart of the three regimes."""

import pandas as pd

from rpsfix.paper.figures.layouts import PAIRED_GAMES, constant_points, pair
from rpsfix.paper.figures.regime_chart import draw_chart
from rpsfix.paper.labels import EQ18, EQ18_CORRECTED, FIXATION_FROM_EDGES
from rpsfix.plotting.looks import BY_SPECIES, Look, each
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, INK, PROBABILITY_RANGE
from rpsfix.plotting.text import FIXATION, game_text
from rpsfix.results.tables.rows import select

_FROM_EDGES = Look("black: approx. (16), (14) on simulated edges", color=INK, linewidth=0.7)
_SLOPES = (
    (EQ18, Look("coloured: approx. (18), slope 1/12", linestyle="-")),
    (EQ18_CORRECTED, Look("coloured: the same with slope 1/6", linestyle=DASHED)),
)


def draw(fixation_probabilities: pd.DataFrame, laws: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.1), Tier(1.95, legend_lines=0))
    for panel, rows in pair(sheet, "ab", fixation_probabilities):
        _probabilities(panel, rows)
    draw_chart(sheet.panel("c"), [select(laws, game=game) for game in PAIRED_GAMES])
    return sheet


def _probabilities(panel: Panel, rows: pd.DataFrame) -> None:
    grid = constant_points(panel, rows, game_text(rows), FIXATION, BY_SPECIES, ylim=PROBABILITY_RANGE)
    panel.lines(select(rows, source=FIXATION_FROM_EDGES), "sK", each(grid, "species"), _FROM_EDGES)
    for source, look in _SLOPES:
        panel.lines(select(rows, source=source), "x", BY_SPECIES, look)
