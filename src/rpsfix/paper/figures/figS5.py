"""Fig. S5: mean times under switching."""

import pandas as pd

from rpsfix.analytics.pdmp import mean_size
from rpsfix.analytics.times import switching_absorption_time
from rpsfix.plotting.looks import Look, game_colours, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.series import divided, finely, formula
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, DOTTED, GREY, INK
from rpsfix.plotting.text import NU, game_text
from rpsfix.results.tables.rows import environment_in, estimate_in, select, weights_in, with_estimate

_SELECTION_SHAPES = "o^"
_RATES = (
    Look(marker="s", linestyle="-", color=INK, markersize=4.6),
    Look(marker="D", linestyle=DASHED, color=GREY, markersize=2.8),
    Look(marker="o", linestyle=DOTTED, color=GREY, tint=0.3),
)


def draw(mean_times: pd.DataFrame, size_distributions: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.6), Tier(2.6), columns=2)
    top = sheet.block([["a", "a inset"]], span=2)
    rows, sizes = select(mean_times, set="rate_times"), select(size_distributions, set="mean_size")
    _against_rate(
        top["a"], _per_mean_size(select(rows, quantity="T1"), sizes), "Stage 1", r"$T_1/\langle N\rangle$"
    )
    _mean_size(top["a inset"], sizes)
    _second_stage(sheet.panel("b"), select(mean_times, set="switching_times", quantity="T2"))
    total = select(rows, quantity="TF")
    _against_rate(
        sheet.panel("c"), divided(total, total.K, "TF/<K>"), "Both stages", r"$T_F/\langle K\rangle$"
    )
    return sheet


def _per_mean_size(rows: pd.DataFrame, sizes: pd.DataFrame) -> pd.DataFrame:
    ratios = []
    for row in rows.itertuples(index=False):
        size = estimate_in(select(sizes, s=row.s, nu=row.nu).iloc[0])
        ratios.append(with_estimate(row, estimate_in(row) / size, quantity="T1/<N>"))
    return pd.DataFrame(ratios)


def _against_rate(panel: Panel, rows: pd.DataFrame, title: str, y: str) -> None:
    panel.label(title, NU, y)
    panel.points(rows, "nu", game_colours(rows), markers(rows, "s", _SELECTION_SHAPES), joined=True)
    panel.from_zero()


def _mean_size(panel: Panel, rows: pd.DataFrame) -> None:
    panel.label("The mean size used in (a)", NU, r"$\langle N\rangle$")
    panel.points(rows, "nu", markers(rows, "s", _SELECTION_SHAPES))
    rates = finely(rows.nu)
    means = [mean_size(environment_in(rows).at_rate(nu)) for nu in rates]
    look = Look("approx. (21)", color=GREY, linestyle="-")
    panel.lines(formula(rows, "Eq. (21)", means, nu=rates, s=None), "nu", look)
    panel.from_zero()


def _second_stage(panel: Panel, rows: pd.DataFrame) -> None:
    rates, selections = scale(rows, "nu", *_RATES), finely(rows.s, 31)
    panel.label(f"Stage 2, {game_text(rows)}", "$s$", "$T_2$", yscale="log")
    panel.points(rows, "s", rates)
    for _, series in rows.groupby("nu"):
        times = [switching_absorption_time(s, weights_in(series), environment_in(series)) for s in selections]
        predicted = formula(series, "Appendix E.2", times, s=selections)
        panel.lines(predicted, "s", Look("lines: approx. of App. E.2", linestyle="-"), rates)
