"""Fig. 4: fixation probabilities at constant K, and a chart of the three regimes."""

import functools

import pandas as pd

from rpsfix.analytics.absorption import CORRECTED_SLOPE, PAPER_SLOPE, quasi_neutral_fixation
from rpsfix.paper.figures.layouts import PAIRED_GAMES, constant_points, pair
from rpsfix.paper.figures.regime_chart import draw_chart
from rpsfix.paper.labels import EQ18, EQ18_CORRECTED, FIXATION_FROM_EDGES
from rpsfix.plotting.looks import BY_SPECIES, Look, each
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.series import formula_of_sK
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, INK, PROBABILITY_RANGE
from rpsfix.plotting.text import FIXATION, game_text
from rpsfix.results.tables.rows import select, weights_in

_LINEAR_UP_TO = 10
_FROM_EDGES = Look("black: approx. (16), (14) on simulated edges", color=INK, linewidth=0.7)
_SLOPES = (
    (EQ18, PAPER_SLOPE, Look("coloured: approx. (18), slope 1/12", linestyle="-")),
    (EQ18_CORRECTED, CORRECTED_SLOPE, Look("coloured: the same with slope 1/6", linestyle=DASHED)),
)


def draw(fixation_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.1), Tier(1.95, legend_lines=0))
    for panel, rows in pair(sheet, "ab", fixation_probabilities):
        _probabilities(panel, rows)
    draw_chart(
        sheet.panel("c"), [weights_in(select(fixation_probabilities, game=game)) for game in PAIRED_GAMES]
    )
    return sheet


def _probabilities(panel: Panel, rows: pd.DataFrame) -> None:
    grid = constant_points(panel, rows, game_text(rows), FIXATION, BY_SPECIES, ylim=PROBABILITY_RANGE)
    panel.lines(select(rows, source=FIXATION_FROM_EDGES), "sK", each(grid, "species"), _FROM_EDGES)
    for source, slope, look in _SLOPES:
        linear = functools.partial(quasi_neutral_fixation, r=weights_in(grid), slope=slope)
        panel.lines(formula_of_sK(grid, source, linear, _LINEAR_UP_TO), "x", BY_SPECIES, look)
