"""Fig. 9: fixation probabilities of games that are close to zero-sum."""

import pandas as pd

from rpsfix.figures.collapse import constant_collapse, switching_collapse
from rpsfix.figures.looks import BY_SPECIES
from rpsfix.figures.sheet import Sheet, Tier
from rpsfix.figures.style import PROBABILITY_RANGE
from rpsfix.figures.text import FIXATION, game_text
from rpsfix.tables.rows import select


def draw(epsilon_collapse: pd.DataFrame) -> Sheet:
    rows = select(epsilon_collapse, game="r1", quantity="fixation")
    sheet = Sheet(Tier(2.7), Tier(2.7))
    title = f"Constant $K$, {game_text(rows)}"
    constant_collapse(sheet.panel("a"), rows, title, FIXATION, BY_SPECIES, ylim=PROBABILITY_RANGE)
    switching_collapse(sheet.block([["b", "c"]]), rows, FIXATION, BY_SPECIES)
    return sheet
