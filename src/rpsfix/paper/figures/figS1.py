"""Fig. S1: the birth-death model against the Moran model."""

import pandas as pd

from rpsfix.paper.figures.layouts import pair_with_insets
from rpsfix.paper.figures.looks import capacity_markers, mark_regimes
from rpsfix.paper.figures.series import per_K
from rpsfix.plotting.looks import BY_EDGE, BY_SPECIES, Look, Scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import GREY, INK, PROBABILITY_RANGE
from rpsfix.plotting.text import ABSORPTION, SK, SURVIVAL, game_text
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.rows import select

_BIRTH_DEATH = Look("birth-death, simulated", linestyle="-")
_EXACT = Look("Moran, exact", color=INK, marker="_", markersize=6, markeredgewidth=0.5, zorder=5)


def draw(
    survival_probabilities: pd.DataFrame,
    absorption_probabilities: pd.DataFrame,
    mean_times: pd.DataFrame,
    exact_moran: pd.DataFrame,
) -> Sheet:
    table = pd.concat([survival_probabilities, absorption_probabilities, mean_times, exact_moran])
    table = select(table.reset_index(drop=True), set=["moran", "moran_twin"])
    sheet = Sheet(Tier(3.7), Tier(3.7))
    for stage, letters, quantity, y, colours, limits in (
        (1, "ab", "survival", SURVIVAL, BY_EDGE, PROBABILITY_RANGE),
        (2, "cd", "absorption", ABSORPTION, BY_SPECIES, (0.42, 1.03)),
    ):
        for panel, inset, rows in pair_with_insets(sheet, letters, table, inset_height=0.5):
            _compare(
                panel.label(game_text(rows), "", y, ylim=limits), select(rows, quantity=quantity), colours
            )
            times = per_K(select(rows, quantity=f"T{stage}"))
            _compare(inset.label("", SK, f"$T_{stage}/K$"), times, Look(color=GREY))
            inset.axes.locator_params("y", nbins=4)
            inset.from_zero()
    return sheet


def _compare(panel: Panel, rows: pd.DataFrame, colours: Scale | Look) -> None:
    moran = select(rows, set="moran", method=SIMULATION)
    mark_regimes(panel)
    panel.points(moran, "sK", colours, capacity_markers(moran, "Moran, {}"))
    panel.lines(select(rows, set="moran_twin"), "sK", colours, _BIRTH_DEATH)
    panel.points(select(rows, method=EXACT), "sK", _EXACT)
