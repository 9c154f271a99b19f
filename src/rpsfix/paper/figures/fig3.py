"""Fig. 3: survival and absorption probabilities at constant K."""

import pandas as pd

from rpsfix.paper.figures.layouts import constant_points, pair
from rpsfix.paper.labels import EQ15
from rpsfix.plotting.looks import BY_EDGE, BY_SPECIES, Look, Scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import PROBABILITY_RANGE
from rpsfix.plotting.text import ABSORPTION, SURVIVAL, game_text
from rpsfix.results.tables.rows import select

# Species 3 is dashed because its curve lies on that of species 2 when r2 = r3.
_DASHES = Scale("species", {1: Look(), 2: Look(), 3: Look(linestyle=(0, (4, 4)))})


def draw(survival_probabilities: pd.DataFrame, absorption_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.7), Tier(2.7))
    for panel, rows in pair(sheet, "ab", survival_probabilities):
        constant_points(panel, rows, game_text(rows), SURVIVAL, BY_EDGE, ylim=PROBABILITY_RANGE)
    for panel, rows in pair(sheet, "cd", absorption_probabilities):
        _absorption(panel, rows)
    return sheet


def _absorption(panel: Panel, rows: pd.DataFrame) -> None:
    constant_points(panel, rows, game_text(rows), ABSORPTION, BY_SPECIES)
    panel.lines(select(rows, source=EQ15), "x", BY_SPECIES, Look("approx. (15)", linestyle="-"), _DASHES)
