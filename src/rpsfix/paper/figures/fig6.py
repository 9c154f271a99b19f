"""Fig. 6: survival and absorption probabilities under switching."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.looks import limit_lines
from rpsfix.plotting.looks import BY_EDGE, BY_SPECIES, Look, Scale, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASH_DOTTED, DASHED, DOTTED, GREY
from rpsfix.plotting.text import ABSORPTION, NU, S_MEAN_K, SURVIVAL, settings_text
from rpsfix.results.tables.methods import THEORY
from rpsfix.results.tables.rows import select

_THRESHOLDS = {
    labels.FAST_THRESHOLD: Look(r"$\gamma^*$", color=GREY, linestyle=DASH_DOTTED),
    labels.SLOW_THRESHOLD: Look(r"$\hat\gamma$", color=GREY, linestyle=DOTTED),
}
_APPROXIMATIONS = {
    labels.EQ24: Look("approx. (24), slow", linestyle=DOTTED, linewidth=0.7),
    labels.EQ25: Look("approx. (25), fast", linestyle=DASHED, linewidth=0.7),
    labels.EQ26: Look("approx. (26)", linestyle="-"),
}
_SHAPES = Scale("species", {1: Look(marker="^"), 2: Look(marker="s"), 3: Look(marker="s")})


def draw(survival_probabilities: pd.DataFrame, absorption_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.7), Tier(3.5), columns=2)
    for panel, rows in _stack(sheet, "a", select(survival_probabilities, set="gamma_scan"), first_height=2):
        _against_gamma(panel, rows, select(survival_probabilities, quantity="threshold", s=rows.s.iloc[0]))
    _against_selection(sheet.panel("b"), select(survival_probabilities, game="r1"))
    rates = select(absorption_probabilities, set="rate_absorption")
    for letter, game, species in (("c", "r2", [1, 3]), ("d", "r1", [1, 2])):
        for panel, rows in _stack(sheet, letter, select(rates, game=game, species=species)):
            _against_rate(panel, rows, select(absorption_probabilities, game=game, s=rows.s.iloc[0]))
    return sheet


def _stack(
    sheet: Sheet, letter: str, rows: pd.DataFrame, first_height: float = 1
) -> Iterator[tuple[Panel, pd.DataFrame]]:
    """A panel for each s, the largest on top. In one panel their series would cover each other."""
    selections = sorted(rows.s.unique(), reverse=True)
    names = [letter, *(f"{letter} part {number}" for number in range(2, len(selections) + 1))]
    heights = [first_height] + [1] * (len(names) - 1)
    panels = sheet.block([[name] for name in names], height_ratios=heights, sharex=True)
    for name, s in zip(names, selections, strict=True):
        yield panels[name], select(rows, s=s)
        panels[name].axes.label_outer()


def _against_gamma(panel: Panel, rows: pd.DataFrame, thresholds: pd.DataFrame) -> None:
    panel.label(settings_text(rows, "r", "s"), r"$\gamma$", SURVIVAL, "linear")
    # Open, as the two fast rates nearly coincide.
    rates = scale(rows, "nu", *(Look(marker=shape, hollow=True, markersize=3.8) for shape in "os^"))
    panel.points(rows, "gamma", BY_EDGE, rates, joined=True)
    for threshold in thresholds.itertuples():
        panel.mark(rows, threshold.value, threshold.source, _THRESHOLDS[threshold.source])


def _against_selection(panel: Panel, rows: pd.DataFrame) -> None:
    simulated = select(rows, set="switching_survival")
    panel.label(settings_text(simulated, "r", "gamma"), S_MEAN_K, SURVIVAL)
    panel.points(simulated, "sK", BY_EDGE, markers(simulated, "nu"))
    panel.lines(
        select(rows, set="limits", method=THEORY),
        "sK",
        BY_EDGE,
        limit_lines("slow limit (23)", "fast limit (22)"),
    )


def _against_rate(panel: Panel, rows: pd.DataFrame, formulas: pd.DataFrame) -> None:
    panel.label(settings_text(rows, "r", "s"), NU, ABSORPTION)
    panel.points(rows, "nu", BY_SPECIES, _SHAPES)
    for species in rows.species.unique():
        for source, look in _APPROXIMATIONS.items():
            panel.lines(select(formulas, species=species, source=source), "nu", BY_SPECIES, look)
