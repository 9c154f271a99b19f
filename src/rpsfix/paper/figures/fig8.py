"""Fig. 8: how switching changes each species' chance of fixation."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import by_rate
from rpsfix.paper.figures.looks import limit_lines
from rpsfix.plotting.looks import BY_SPECIES, Look, Scale
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.text import S_MEAN_K, equals
from rpsfix.results.tables.methods import SIMULATION, THEORY
from rpsfix.results.tables.tidy import select

_RHO = r"$\rho_i$"
_LIMITS = limit_lines(r"slow limit $\rho_i^{(0)}$", r"fast limit $\rho_i^{(\infty)}$")
_SIMULATED_LIMITS = {
    labels.SLOW: Look("slow limit, simulated", marker="s", hollow=True),
    labels.FAST: Look("fast limit, simulated", marker="D", hollow=True),
}
_INSET_SPECIES = {"r1": [1], "r2": [2, 3]}


def draw(rho_ratios: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(7.0))
    for panels, inset, rows in by_rate(sheet, rho_ratios, _RHO, _LIMITS, yscale="log"):
        large = select(rows, set="large", species=_INSET_SPECIES[rows.game.iloc[0]])
        title = f"The limits of ({inset.name[0]}) at " + equals(r"\langle K\rangle", large.K.iloc[0])
        inset.label(title, S_MEAN_K, _RHO).curves(select(large, method=THEORY), "sK", BY_SPECIES, _LIMITS)
        inset.points(select(large, method=SIMULATION), "sK", BY_SPECIES, Scale("source", _SIMULATED_LIMITS))
        for panel in (*panels, inset):
            panel.baseline(1)
    return sheet
