"""Fig. 9: fixation probabilities of games that are close to zero-sum."""

import pandas as pd

from rpsfix.paper.figures.collapse import collapse, switching_collapse
from rpsfix.plotting.looks import BY_SPECIES
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import PROBABILITY_RANGE
from rpsfix.plotting.text import FIXATION, SK, settings_text
from rpsfix.results.tables.tidy import select


def draw(epsilon_collapse: pd.DataFrame) -> Sheet:
    table = select(epsilon_collapse, game="r1", quantity="fixation")
    sheet = Sheet(Tier(2.7), Tier(2.7))
    by_epsilon = select(table, set="epsilon_constant").groupby("epsilon")
    for panel, (_, rows) in zip(sheet.block([["a", "a:1"]]).values(), by_epsilon, strict=True):
        title = f"Constant $K$, {settings_text(rows, 'epsilon', 'r')}"
        collapse(panel.label(title, SK, FIXATION, ylim=PROBABILITY_RANGE), rows, BY_SPECIES)
    switching_collapse(sheet.block([["b", "c"]]), table, FIXATION, BY_SPECIES)
    return sheet
