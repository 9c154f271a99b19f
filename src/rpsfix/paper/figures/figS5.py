"""Fig. S5: mean times under switching."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.looks import game_colours
from rpsfix.paper.figures.series import divided
from rpsfix.plotting.looks import Look, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, DOTTED, GREY, INK
from rpsfix.plotting.text import NU, game_text
from rpsfix.results.tables.rows import estimate_in, select, with_estimate

_SELECTION_SHAPES = "o^"
_RATES = (
    Look(marker="s", linestyle="-", color=INK, markersize=4.6),
    Look(marker="D", linestyle=DASHED, color=GREY, markersize=2.8),
    Look(marker="o", linestyle=DOTTED, color=GREY, tint=0.3),
)


def draw(mean_times: pd.DataFrame, size_distributions: pd.DataFrame, exact_sizes: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.6), Tier(2.6), columns=2)
    top = sheet.block([["a", "a inset"]], span=2)
    rows, sizes = select(mean_times, set="rate_times"), select(size_distributions, set="mean_size")
    _against_rate(
        top["a"], _per_mean_size(select(rows, quantity="T1"), sizes), "Stage 1", r"$T_1/\langle N\rangle$"
    )
    _mean_size(top["a inset"], sizes, select(exact_sizes, source=labels.EQ21, quantity="mean size"))
    _second_stage(
        sheet.panel("b"),
        select(mean_times, set="switching_times", quantity="T2"),
        select(mean_times, source=labels.SWITCHING_TIME),
    )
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


def _mean_size(panel: Panel, rows: pd.DataFrame, predicted: pd.DataFrame) -> None:
    panel.label("The mean size used in (a)", NU, r"$\langle N\rangle$")
    panel.points(rows, "nu", markers(rows, "s", _SELECTION_SHAPES))
    look = Look("approx. (21)", color=GREY, linestyle="-")
    panel.lines(predicted, "nu", look)
    panel.from_zero()


def _second_stage(panel: Panel, rows: pd.DataFrame, predicted: pd.DataFrame) -> None:
    rates = scale(rows, "nu", *_RATES)
    panel.label(f"Stage 2, {game_text(rows)}", "$s$", "$T_2$", yscale="log")
    panel.points(rows, "s", rates)
    for _, series in predicted.groupby("nu"):
        panel.lines(series, "s", Look("lines: approx. of App. E.2", linestyle="-"), rates)
