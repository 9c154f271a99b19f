"""Fig. 7: fixation probabilities under switching, and the rate at which the likeliest winner changes."""

import numpy as np
import pandas as pd

from rpsfix.paper.figures.layouts import pair_with_insets, switching_points
from rpsfix.paper.figures.looks import limit_lines
from rpsfix.paper.labels import EQ17_WITH_26, FIXATION_FROM_SURVIVAL
from rpsfix.plotting.looks import BY_SPECIES, Look, each, line_style
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, INK, LIGHT_GREY, ORANGE
from rpsfix.plotting.text import FIXATION, NU, equals
from rpsfix.results.tables.methods import SIMULATION, THEORY
from rpsfix.results.tables.rows import select

_LIMITS = limit_lines("slow limit (28)", "fast limit (27)", color=INK, linewidth=0.7)
_FROM_SURVIVAL = Look(
    "coloured: approx. (16), (26) on simulated edges", linestyle="-", linewidth=1.3, tint=0.35
)
_INSET_SELECTION = Look("$s$ of the panel below", color=LIGHT_GREY, linestyle="-")
_CROSSING = Look(r"$\nu^*$, with 95% interval", color=ORANGE, linestyle="-")
_PREDICTED_SPECIES = {"a": 2, "b": 1}


def draw(fixation_probabilities: pd.DataFrame, nu_crossings: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(5.5, legend_lines=4))
    for panel, inset, rows in pair_with_insets(sheet, "ab", fixation_probabilities):
        crossing = select(nu_crossings, game=rows.game.iloc[0])
        _against_selection(panel, rows)
        panel.mark(crossing, crossing.s.item() * crossing.K.item(), "s of the inset", _INSET_SELECTION)
        _against_rate(inset, rows, crossing)
        if panel.name == "b":
            inset.lines(select(rows, source=FIXATION_FROM_SURVIVAL), "nu", BY_SPECIES, _FROM_SURVIVAL)
    return sheet


def _against_selection(panel: Panel, rows: pd.DataFrame) -> None:
    simulated = switching_points(panel, rows, FIXATION)
    panel.lines(select(rows, set="limits", method=THEORY), "sK", each(rows, "species"), _LIMITS)
    predicted = select(rows, source=EQ17_WITH_26)
    look = Look(
        "coloured: approx. (17), (26) at " + equals("nu", simulated.nu.max()), linestyle=DASHED, linewidth=1.4
    )
    panel.lines(select(predicted, species=_PREDICTED_SPECIES[panel.name]), "sK", BY_SPECIES, look)


def _against_rate(panel: Panel, rows: pd.DataFrame, crossing: pd.DataFrame) -> None:
    simulated, found = select(rows, set="rate_fixation", method=SIMULATION), crossing.iloc[0]
    outcome = "no crossing in range"
    if not np.isnan(found.value):
        outcome = rf"$\nu^*={found.value:.2g}$ [{found.low:.2g}, {found.high:.2g}]"
        low, high = np.clip([found.low, found.high], simulated.nu.min(), simulated.nu.max())
        panel.axes.axvspan(low, high, color=ORANGE, alpha=0.25, linewidth=0)
        panel.axes.axvline(found.value, **line_style(_CROSSING, zorder=1))
        panel.legend.add(_CROSSING, "guide")
    panel.label(f"{equals('s', found.s)}:  {outcome}", NU, FIXATION)
    panel.points(simulated, "nu", BY_SPECIES)
    panel.levels(select(rows, set="inset_limits", method=THEORY), _LIMITS)
    panel.record(crossing, "nu*")
