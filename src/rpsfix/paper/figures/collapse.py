"""The comparison of Figs. 9 and S6: symbols at epsilon ≠ 0, lines from epsilon = 0 at s (1 + epsilon/2)."""

from typing import Any

import pandas as pd

from rpsfix.paper.labels import RESCALED
from rpsfix.plotting.looks import Look, Scale, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.style import DASHED
from rpsfix.plotting.text import S_MEAN_K, SK, equals
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.rows import select

_LINES = Look(r"lines: approx. by $\epsilon=0$ at $s\,(1+\epsilon/2)$", linestyle="-", linewidth=0.8)


def constant_collapse(
    panel: Panel, table: pd.DataFrame, title: str, y: str, colours: Scale | Look, **settings: Any
) -> None:
    """Both epsilons in one panel: dark and solid for the larger, light and dashed for the smaller."""
    rows = select(table, set="epsilon_constant")
    shifted = rows[(rows.epsilon != 0) & (rows.method == SIMULATION)]
    shades = scale(shifted, "epsilon", Look(linestyle="-"), Look(linestyle=DASHED, tint=0.5))
    panel.label(title, SK, y, **settings)
    panel.points(shifted, "sK", colours, markers(shifted, "K", "o^v"), shades)
    panel.lines(select(rows, source=RESCALED), "sK", colours, _LINES, shades)


def switching_collapse(panels: dict[str, Panel], table: pd.DataFrame, y: str, colours: Scale) -> None:
    """A panel for each epsilon."""
    rows = select(table, set="epsilon_switching")
    rates = scale(
        rows, "nu", Look(marker="D", linestyle="-"), Look(marker="s", hollow=True, linestyle=DASHED)
    )
    for panel, (epsilon, predicted) in zip(
        panels.values(), select(rows, source=RESCALED).groupby("epsilon"), strict=True
    ):
        panel.label("Switching $K$, " + equals("epsilon", epsilon), S_MEAN_K, y)
        panel.points(select(rows, epsilon=epsilon, method=SIMULATION), "sK", colours, rates)
        panel.lines(predicted, "sK", colours, _LINES, rates)
