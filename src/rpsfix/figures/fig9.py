"""Fig. 9: fixation probabilities of games that are close to zero-sum."""

import pandas as pd

from rpsfix.figures.collapse import LINES, constant_collapse, epsilons_of, switching_collapse
from rpsfix.figures.curves import PROBABILITY
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import FIXATION, S_MEAN_K, SK, SPECIES, equals, game_text
from rpsfix.quantities.table import select


def draw(epsilon_collapse: pd.DataFrame) -> Sheet:
    rows = select(epsilon_collapse, game="r1", quantity="fixation")
    sheet = Sheet(3.0, 3.0)
    panel = sheet.block([["a"]], legend_columns=8)["a"]
    panel.label(f"Constant $K$, {game_text(rows)}; {LINES}", SK, FIXATION, ylim=PROBABILITY)
    constant_collapse(panel, select(rows, set="epsilon_constant"), SPECIES)
    for panel, epsilon in zip(
        sheet.block([["b", "c"]], legend_columns=5).values(), epsilons_of(rows), strict=True
    ):
        panel.label(
            "Switching $K$, " + equals(r"\epsilon", epsilon) + "; lines as in (a)", S_MEAN_K, FIXATION
        )
        switching_collapse(panel, select(rows, set="epsilon_switching"), epsilon, SPECIES)
    return sheet
