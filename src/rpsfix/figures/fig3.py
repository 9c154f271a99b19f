"""Fig. 3: survival and absorption probabilities at constant K."""

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import absorption_from_uniform
from rpsfix.figures.curves import PROBABILITY, against_sK, by_game, constant_points
from rpsfix.figures.panel import Panel
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import ABSORPTION, DASHED, EDGES, SPECIES, SURVIVAL, Look, Scale
from rpsfix.quantities.table import weights_of

# Species 3 is dashed because its curve lies on that of species 2 when r2 = r3.
_DASHES = Scale("species", {1: Look(), 2: Look(), 3: Look(linestyle=DASHED)})


def draw(survival_probabilities: pd.DataFrame, absorption_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(3.1, 3.1)
    for panel, rows in by_game(sheet.block([["a", "b"]], legend_columns=5), "ab", survival_probabilities):
        constant_points(panel, rows, SURVIVAL, EDGES, ylim=PROBABILITY)
    for panel, rows in by_game(sheet.block([["c", "d"]], legend_columns=5), "cd", absorption_probabilities):
        _absorption(panel, rows)
    return sheet


def _absorption(panel: Panel, rows: pd.DataFrame) -> None:
    grid = constant_points(panel, rows, ABSORPTION, SPECIES)
    r = np.array(weights_of(grid))
    theory = against_sK(grid, "Eq. (15)", lambda sK: absorption_from_uniform(sK * r))
    panel.lines(theory, "x", SPECIES, Look("approximation (15)", linestyle="-"), _DASHES)
