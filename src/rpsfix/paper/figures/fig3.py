"""Fig. 3: survival and absorption probabilities at constant K."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import constant_estimates, pair
from rpsfix.plotting.looks import BY_EDGE, BY_SPECIES, Look, Scale, prediction
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import PROBABILITY_RANGE
from rpsfix.plotting.text import ABSORPTION, SURVIVAL, game_text
from rpsfix.results.tables.tidy import select

# Species 2 is broader, because its line lies under that of species 3 when r2 = r3.
_WIDTHS = Scale("species", {1: Look(), 2: Look(linewidth=5.6), 3: Look(linewidth=2.8)})


def draw(survival_probabilities: pd.DataFrame, absorption_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.7), Tier(2.7))
    for panel, rows in pair(sheet, "ab", survival_probabilities):
        constant_estimates(panel, rows, game_text(rows), SURVIVAL, BY_EDGE, ylim=PROBABILITY_RANGE)
    for panel, rows in pair(sheet, "cd", absorption_probabilities):
        constant_estimates(panel, rows, game_text(rows), ABSORPTION, BY_SPECIES, ylim=(0.44, 1.03))
        panel.lines(select(rows, source=labels.EQ15), "x", BY_SPECIES, prediction("approx. (15)"), _WIDTHS)
    return sheet
