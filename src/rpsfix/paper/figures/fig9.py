"""Fig. 9: fixation probabilities of games that are close to zero-sum."""

import pandas as pd

from rpsfix.paper.figures.collapse import constant_collapse, switching_collapse
from rpsfix.plotting.looks import BY_SPECIES
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import PROBABILITY_RANGE
from rpsfix.plotting.text import FIXATION, game_text
from rpsfix.results.tables.rows import select


def draw(epsilon_collapse: pd.DataFrame) -> Sheet:
    rows = select(epsilon_collapse, game="r1", quantity="fixation")
    sheet = Sheet(Tier(2.7), Tier(2.7))
    title = f"Constant $K$, {game_text(rows)}"
    constant_collapse(sheet.panel("a"), rows, title, FIXATION, BY_SPECIES, ylim=PROBABILITY_RANGE)
    switching_collapse(sheet.block([["b", "c"]]), rows, FIXATION, BY_SPECIES)
    return sheet
