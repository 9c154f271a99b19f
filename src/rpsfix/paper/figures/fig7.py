"""Fig. 7: fixation probabilities under switching, and the rate at which the likeliest winner changes."""

import numpy as np
import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import by_rate, estimates
from rpsfix.paper.figures.looks import limit_lines
from rpsfix.plotting.looks import BY_SPECIES, Look, line_style, prediction
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import LIGHT_GREY, ORANGE
from rpsfix.plotting.text import FIXATION, NU, settings_text
from rpsfix.results.tables.tidy import select

_LIMITS = limit_lines("slow limit (28)", "fast limit (27)")
_APPROXIMATION = prediction("approx. (16) or (17), with (26)")
_INSET_SELECTION = Look("$s$ of the bottom row", color=LIGHT_GREY, linestyle="-")
_ROOT = Look(r"$\nu^*$, solved", color=ORANGE, linestyle="-")
_INTERVAL = Look(r"$\nu^*$, simulated", color=ORANGE, tint=0.7)
_PREDICTED_SPECIES = {"r1": 2, "r2": 1}


def draw(
    fixation_probabilities: pd.DataFrame, nu_crossings: pd.DataFrame, exact_crossings: pd.DataFrame
) -> Sheet:
    sheet = Sheet(Tier(7.0))
    for panels, inset, rows in by_rate(sheet, fixation_probabilities, FIXATION, _LIMITS):
        game = rows.game.iloc[0]
        root, simulated = (select(table, game=game) for table in (exact_crossings, nu_crossings))
        for panel in panels:
            panel.mark(root, root.s.item() * root.K.item(), "s of the inset", _INSET_SELECTION)
        predicted = select(rows, source=labels.EQ17_WITH_26, species=_PREDICTED_SPECIES[game])
        panels[-1].lines(predicted, "sK", BY_SPECIES, _APPROXIMATION)
        _against_rate(inset, rows, root, simulated)
        if game == "r2":
            inset.curves(select(rows, source=labels.FIXATION_FROM_SURVIVAL), "nu", BY_SPECIES, _APPROXIMATION)
    return sheet


def _against_rate(panel: Panel, table: pd.DataFrame, root: pd.DataFrame, simulated: pd.DataFrame) -> None:
    rows, solved = select(table, set="rate_fixation"), root.value.item()
    low, high = simulated[["low", "high"]].iloc[0]
    outcome = "no crossing in range"
    if not np.isnan(solved):
        outcome = rf"$\nu^*={solved:#.3g}$"
        panel.guides([solved], _ROOT)
    if not np.isnan(low):
        outcome += f", simulated {low:.2g} to {high:.2g}"
        ends = np.clip([low, high], rows.nu.min(), rows.nu.max())
        panel.axes.axvspan(*ends, **line_style(_INTERVAL, linewidth=0, zorder=-1))
        panel.legend.add(_INTERVAL, "area", "band")
    panel.label(f"{settings_text(rows, 'r', 's')}\n{outcome}", NU, FIXATION)
    estimates(panel, rows, "nu", BY_SPECIES)
    for source, span in ((labels.SLOW, (0, 0.3)), (labels.FAST, (0.6, 1))):
        panel.levels(select(table, set="inset_limits", source=source), BY_SPECIES, _LIMITS, span=span)
    panel.record(pd.concat([simulated, root]), "nu*")
