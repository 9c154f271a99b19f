"""Fig. 6: survival and absorption probabilities under switching."""

import numpy as np
import pandas as pd

from rpsfix.analytics.pdmp import fast_threshold, slow_threshold
from rpsfix.figures.curves import environment_of, finely, limit_lines
from rpsfix.figures.panel import Panel, formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import (
    ABSORPTION,
    DASH_DOTTED,
    DASHED,
    DOTTED,
    EDGES,
    GREY,
    NU,
    S_MEAN_K,
    SPECIES,
    SURVIVAL,
    Look,
    Scale,
    equals,
    fills,
    game_text,
    markers,
)
from rpsfix.quantities.table import THEORY, select, weights_of


def draw(survival_probabilities: pd.DataFrame, absorption_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(3.6, 3.4, columns=2)
    a, b, c, d = (sheet.block([[name]], legend_columns=3)[name] for name in "abcd")
    _against_gamma(a, select(survival_probabilities, set="gamma_scan"))
    _against_selection(b, select(survival_probabilities, game="r1"))
    rates = select(absorption_probabilities, set="rate_absorption")
    _against_rate(c, select(rates, game="r2", species=[1, 3]))
    _against_rate(d, select(rates, game="r1", species=[1, 2]))
    return sheet


def _against_gamma(panel: Panel, rows: pd.DataFrame) -> None:
    panel.label(game_text(rows), r"$\gamma$", SURVIVAL, xscale="linear")
    panel.points(rows, "gamma", EDGES, markers(rows, "nu", "os^"), fills(rows, "s"), joined=True)
    strongest = select(rows, s=rows.s.max())
    sK, where = strongest.s.iloc[0] * strongest.K.iloc[0], equals("s", rows.s.max())
    panel.mark(
        strongest,
        fast_threshold(sK),
        "gamma*",
        Look(rf"$\gamma^*$ at {where}", color=GREY, linestyle=DASH_DOTTED),
    )
    panel.mark(
        strongest,
        slow_threshold(sK),
        "gamma-hat",
        Look(rf"$\hat\gamma$ at {where}", color=GREY, linestyle=DOTTED),
    )


def _against_selection(panel: Panel, rows: pd.DataFrame) -> None:
    simulated = select(rows, set="switching_survival")
    gamma = equals(r"\gamma", simulated.gamma.iloc[0])
    panel.label(f"{game_text(rows)}, {gamma}", S_MEAN_K, SURVIVAL)
    panel.points(simulated, "sK", EDGES, markers(simulated, "nu"))
    panel.lines(select(rows, method=THEORY), "sK", EDGES, limit_lines("slow limit (23)", "fast limit (22)"))


def _against_rate(panel: Panel, rows: pd.DataFrame) -> None:
    panel.label(game_text(rows), NU, ABSORPTION)
    shapes = Scale("species", {1: Look(marker="^"), 2: Look(marker="s"), 3: Look(marker="s")})
    panel.points(rows, "nu", SPECIES, shapes, fills(rows, "s"))
    environment, rates = environment_of(rows), finely(rows.nu)
    for (s, species), series in rows.groupby(["s", "species"]):
        alpha = s * weights_of(rows)[species - 1]
        for equation, dashes, values in (
            (26, "-", [environment.absorption(alpha, nu) for nu in rates]),
            (25, DASHED, np.full(len(rates), environment.fast_absorption(alpha))),
            (24, DOTTED, np.full(len(rates), environment.slow_absorption(alpha))),
        ):
            look = Look(f"approx. ({equation})", linestyle=dashes, linewidth=1.0 if equation == 26 else 0.7)
            panel.lines(formula(series, f"Eq. ({equation})", values, nu=rates), "nu", SPECIES, look)
