"""Fig. S4: mean times at constant K."""

import numpy as np
import pandas as pd

from rpsfix.analytics.times import T1_PER_K, uniform_absorption_time
from rpsfix.figures.curves import against_sK, constant_points
from rpsfix.figures.panel import divided, formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import DASHED, DOTTED, Look, game_colours
from rpsfix.quantities.mean_times import FROM_EDGES
from rpsfix.quantities.table import select, weights_of


def draw(mean_times: pd.DataFrame) -> Sheet:
    sheet = Sheet(5.6)
    panels = sheet.block([["a", "b"], ["c", "b inset"]])
    grid = select(mean_times, set="grid")
    colours = game_colours(grid)
    per_K = {}
    for name, quantity in zip("abc", ("T1", "T2", "TF"), strict=True):
        rows = select(grid, quantity=quantity)
        per_K[quantity] = divided(rows, rows.K, f"{quantity}/K")
        constant_points(panels[name], per_K[quantity], f"$T_{quantity[1]}/K$", colours)

    disc = formula(per_K["T1"], "Appendix B", T1_PER_K, s=None, K=None)
    panels["a"].levels(disc, Look(rf"approx. $T_1={T1_PER_K:.2f}K$", linestyle=DOTTED))
    from_edges = Look("approx. $T_2$, simulated edges", linestyle="-", linewidth=0.8)
    panels["b"].lines(select(per_K["T2"], source=FROM_EDGES), "sK", colours, from_edges)
    for _, rows in per_K["T2"].groupby("game"):
        panels["b"].lines(
            _uniform_edges(rows),
            "x",
            colours,
            Look("approx. $T_2$, uniform edges", linestyle=DASHED, linewidth=0.8),
        )

    rows = select(grid, quantity="T2")
    constant_points(
        panels["b inset"], divided(rows, np.log(rows.K) / rows.s, "s T2/log K"), r"$s\,T_2/\ln K$", colours
    )
    for name, title in zip("abc", ("Stage 1", "Stage 2", "Both stages"), strict=True):
        panels[name].title(title)
    panels["b inset"].title("The data of (b), rescaled")
    for panel in panels.values():
        panel.from_zero()
    return sheet


def _uniform_edges(rows: pd.DataFrame) -> pd.DataFrame:
    # T2/K depends on sK alone, so K = 1 will do.
    return against_sK(
        rows, "Eq. (12), uniform edges", lambda sK: uniform_absorption_time(sK, weights_of(rows), 1.0)
    )
