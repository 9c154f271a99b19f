"""Fig. S4: mean times at constant K."""

import numpy as np
import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import constant_estimates, divided, per_K
from rpsfix.paper.figures.looks import game_colours
from rpsfix.plotting.looks import Look, prediction
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, DOTTED
from rpsfix.results.tables.tidy import select

_FROM_EDGES = prediction("approx. $T_2$, solved edges")
_FROM_UNIFORM = Look("approx. $T_2$, uniform edges", linestyle=DASHED, linewidth=0.8)


def draw(mean_times: pd.DataFrame, exact_arrivals: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(5.0))
    panels = sheet.block([["a", "b"], ["c", "b inset"]])
    grid = select(mean_times, set="grid")
    colours = game_colours(grid)
    T1, T2, TF = (select(grid, quantity=name) for name in ("T1", "T2", "TF"))
    rescaled = divided(T2, np.log(T2.K) / T2.s, "s T2/log K")
    for name, rows, title, y in (
        ("a", per_K(T1), "Stage 1", "$T_1/K$"),
        ("b", per_K(T2), "Stage 2", "$T_2/K$"),
        ("c", per_K(TF), "Both stages", "$T_F/K$"),
        ("b inset", rescaled, "The data of (b), rescaled", r"$s\,T_2/\ln K$"),
    ):
        constant_estimates(panels[name], rows, title, y, colours)

    disc = select(mean_times, source=labels.DISC_TIME)
    panels["a"].levels(disc, Look(rf"approx. $T_1={disc.value.item():.2f}K$", linestyle=DOTTED))
    panels["b"].curves(per_K(select(exact_arrivals, quantity="T2")), "sK", colours, _FROM_EDGES)
    panels["b"].lines(select(mean_times, source=labels.UNIFORM_TIME), "x", colours, _FROM_UNIFORM)
    for panel in panels.values():
        panel.from_zero()
    return sheet
