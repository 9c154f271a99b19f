"""Fig. S1: the birth-death model against the Moran model."""

import pandas as pd

from rpsfix.paper.figures.layouts import PAIRED_GAMES, estimates, per_K
from rpsfix.paper.figures.looks import capacity_markers, mark_regimes
from rpsfix.plotting.looks import BY_EDGE, BY_SPECIES, Look, Scale, prediction
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import INK, PROBABILITY_RANGE
from rpsfix.plotting.text import ABSORPTION, SK, SURVIVAL, game_text
from rpsfix.results.tables.tidy import select

_BIRTH_DEATH = prediction("birth-death, master equation")


def draw(
    survival_probabilities: pd.DataFrame, absorption_probabilities: pd.DataFrame, mean_times: pd.DataFrame
) -> Sheet:
    table = pd.concat([survival_probabilities, absorption_probabilities, mean_times], ignore_index=True)
    sheet = Sheet(Tier(3.7), Tier(3.7))
    for stage, letters, quantity, y, colours, limits in (
        (1, "ab", "survival", SURVIVAL, BY_EDGE, PROBABILITY_RANGE),
        (2, "cd", "absorption", ABSORPTION, BY_SPECIES, (0.44, 1.03)),
    ):
        panels = sheet.block([list(letters), [f"{letter} inset" for letter in letters]], height_ratios=[2, 1])
        for letter, game in zip(letters, PAIRED_GAMES, strict=True):
            rows, inset = select(table, game=game), panels[f"{letter} inset"]
            main = panels[letter].label(f"Moran model, {game_text(rows)}", "", y, ylim=limits)
            _compare(main, select(rows, quantity=quantity), colours)
            times = per_K(select(rows, quantity=f"T{stage}"))
            _compare(inset.label("", SK, f"$T_{stage}/K$"), times, Look(color=INK))
            inset.axes.locator_params("y", nbins=4)
            inset.from_zero()
    return sheet


def _compare(panel: Panel, rows: pd.DataFrame, colours: Scale | Look) -> None:
    moran = select(rows, set="moran")
    mark_regimes(panel)
    estimates(panel, moran, "sK", colours, capacity_markers(moran))
    panel.curves(select(rows, set="moran_twin"), "sK", colours, _BIRTH_DEATH)
