"""Fig. 4: fixation probabilities at constant K, and a chart of the three regimes."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import PAIRED_GAMES, constant_estimates, pair
from rpsfix.paper.figures.regime_chart import draw_chart
from rpsfix.plotting.looks import BY_SPECIES, Look, Scale, prediction
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, DOTTED, PROBABILITY_RANGE
from rpsfix.plotting.text import FIXATION, game_text
from rpsfix.results.tables.tidy import select, table_of

_SLOPES = {
    labels.EQ18: Look("approx. (18), slope 1/12", linestyle=DASHED),
    labels.EQ18_CORRECTED: Look("approx. (18), slope 1/6", linestyle=DOTTED),
}


def draw(fixation_probabilities: pd.DataFrame, exact_arrivals: pd.DataFrame, laws: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.1), Tier(1.95, legend_lines=0))
    table = table_of([fixation_probabilities, select(exact_arrivals, quantity="fixation")])
    for panel, rows in pair(sheet, "ab", table):
        constant_estimates(panel, rows, game_text(rows), FIXATION, BY_SPECIES, ylim=PROBABILITY_RANGE)
        from_edges = select(rows, source=labels.FIXATION_FROM_EDGES)
        panel.curves(from_edges, "sK", BY_SPECIES, prediction("approx. (16), (14)"))
        panel.lines(rows, "x", BY_SPECIES, Scale("source", _SLOPES))
    draw_chart(sheet.panel("c"), [select(laws, game=game) for game in PAIRED_GAMES])
    return sheet
