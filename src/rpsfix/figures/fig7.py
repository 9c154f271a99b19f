"""Fig. 7: fixation probabilities under switching, and the rate at which the likeliest winner changes."""

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import total_fixation
from rpsfix.figures.curves import (
    by_game,
    environment_of,
    finely,
    limit_lines,
    switching_points,
    unlabelled,
)
from rpsfix.figures.panel import Panel, formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import (
    DASHED,
    EDGE_COLOURS,
    FIXATION,
    INK,
    LIGHT_GREY,
    NU,
    SPECIES,
    Look,
    equals,
)
from rpsfix.quantities.fixation_probabilities import FROM_SURVIVAL
from rpsfix.quantities.table import SIMULATION, THEORY, select, weights_of

_LIMITS = limit_lines("slow limit (28)", "fast limit (27)", color=INK, linewidth=0.7)
_PREDICTED_SPECIES = {"a": 2, "b": 1}


def draw(fixation_probabilities: pd.DataFrame, nu_crossings: pd.DataFrame) -> Sheet:
    sheet = Sheet(6.4)
    panels = sheet.block([["a", "b"], ["a inset", "b inset"]], legend_columns=3, height_ratios=[3, 2])
    for panel, rows in by_game(panels, "ab", fixation_probabilities):
        _against_selection(panel, rows)
        inset = panels[f"{panel.name} inset"]
        _against_rate(inset, rows, select(nu_crossings, game=rows.game.iloc[0]))
        if panel.name == "b":
            look = Look(
                "coloured: approx. (16), (26) on simulated edges", linestyle="-", linewidth=1.3, tint=0.35
            )
            inset.lines(select(rows, source=FROM_SURVIVAL), "nu", SPECIES, look)
    return sheet


def _against_selection(panel: Panel, rows: pd.DataFrame) -> None:
    simulated = switching_points(panel, rows, FIXATION)
    limits = select(rows, set="limits", method=THEORY)
    panel.lines(limits, "sK", unlabelled(limits, "species"), _LIMITS)
    environment, selections, nu = environment_of(simulated), finely(simulated.s, 41), simulated.nu.max()
    absorption = [[environment.absorption(s * weight, nu) for weight in weights_of(rows)] for s in selections]
    predicted = formula(simulated, "Eqs. (17), (26)", total_fixation(1 / 3, absorption), s=selections, nu=nu)
    look = Look("coloured: approx. (17), (26) at " + equals(r"\nu", nu), linestyle=DASHED, linewidth=1.4)
    panel.lines(select(predicted, species=_PREDICTED_SPECIES[panel.name]), "sK", SPECIES, look)
    inset = select(rows, set="rate_fixation")
    panel.mark(
        inset,
        inset.s.iloc[0] * environment.K,
        "s of the inset",
        Look("$s$ of the panel below", color=LIGHT_GREY, linestyle="-"),
    )


def _against_rate(panel: Panel, rows: pd.DataFrame, crossing: pd.DataFrame) -> None:
    simulated, found = select(rows, set="rate_fixation", method=SIMULATION), crossing.iloc[0]
    outcome = (
        "no crossing in range"
        if np.isnan(found.value)
        else rf"$\nu^*={found.value:.2g}$ [{found.low:.2g}, {found.high:.2g}]"
    )
    panel.label(f"{equals('s', found.s)}:  {outcome}", NU, FIXATION)
    panel.points(simulated, "nu", SPECIES, Look(marker="o"))
    limits = select(rows, set="inset_limits", method=THEORY)
    panel.levels(limits, _LIMITS)
    panel.record(crossing, "nu*")
    if not np.isnan(found.value):
        colour = EDGE_COLOURS[2]
        panel.axes.axvspan(
            *np.clip([found.low, found.high], simulated.nu.min(), simulated.nu.max()),
            color=colour,
            alpha=0.25,
            linewidth=0,
        )
        panel.axes.axvline(found.value, color=colour, zorder=1)
        panel.explain(Look(r"$\nu^*$, with 95% interval", color=colour, linestyle="-"), "line")
