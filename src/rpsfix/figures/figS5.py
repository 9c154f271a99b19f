"""Fig. S5: mean times under switching."""

import pandas as pd

from rpsfix.analytics.times import switching_absorption_time
from rpsfix.figures.curves import environment_of, finely
from rpsfix.figures.panel import Panel, divided, formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import DASHED, DOTTED, GREY, INK, NU, Look, game_colours, game_text, markers, scale
from rpsfix.quantities.table import select, uncertain, value_columns, weights_of


def draw(mean_times: pd.DataFrame, size_distributions: pd.DataFrame) -> Sheet:
    sheet = Sheet(2.9, 3.0, columns=2)
    top = sheet.block([["a", "a inset"]], legend_columns=6, span=2)
    b, c = (sheet.block([[name]], legend_columns=3)[name] for name in "bc")
    rows, sizes = select(mean_times, set="rate_times"), select(size_distributions, set="mean_size")
    colours, shapes = game_colours(rows), markers(rows, "s", "o^")

    ratios = [
        row._asdict() | value_columns(uncertain(row) / uncertain(select(sizes, s=row.s, nu=row.nu).iloc[0]))
        for row in select(rows, quantity="T1").itertuples(index=False)
    ]
    top["a"].label("Stage 1", NU, r"$T_1/\langle N\rangle$").points(
        pd.DataFrame(ratios).assign(quantity="T1/<N>"), "nu", colours, shapes, joined=True
    )

    environment, rates = environment_of(sizes), finely(sizes.nu)
    top["a inset"].label("The mean size used in (a)", NU, r"$\langle N\rangle$").points(sizes, "nu", shapes)
    predicted = formula(sizes, "Eq. (21)", [environment.mean_size(nu) for nu in rates], nu=rates, s=None)
    top["a inset"].lines(predicted, "nu", Look("approx. (21)", color=GREY, linestyle="-"))

    _second_stage(b, select(mean_times, set="switching_times", quantity="T2"))
    total = select(rows, quantity="TF")
    c.label("Both stages", NU, r"$T_F/\langle K\rangle$").points(
        divided(total, total.K, "TF/<K>"), "nu", colours, shapes, joined=True
    )
    for panel in (*top.values(), c):
        panel.from_zero()
    return sheet


def _second_stage(panel: Panel, rows: pd.DataFrame) -> None:
    styles: list[dict[str, object]] = [
        {"marker": "s", "linestyle": "-", "color": INK},
        {"marker": "D", "linestyle": DASHED, "color": GREY},
        {"marker": "o", "linestyle": DOTTED, "color": GREY, "tint": 0.3},
    ]
    rates, selections = scale(rows, "nu", styles), finely(rows.s, 31)
    panel.label(f"Stage 2, {game_text(rows)}; lines: approx. of App. E.2", "$s$", "$T_2$", yscale="log")
    panel.points(rows, "s", rates)
    for nu, series in rows.groupby("nu"):
        times = [switching_absorption_time(s, weights_of(rows), environment_of(rows), nu) for s in selections]
        panel.lines(formula(series, "Appendix E.2", times, s=selections), "s", rates)
    panel.plain_ticks()
