"""The comparison of Figs. 9 and S6: games at epsilon ≠ 0 against the zero-sum game at s (1 + epsilon/2)."""

import pandas as pd

from rpsfix.paper.figures.layouts import estimates
from rpsfix.paper.labels import RESCALED
from rpsfix.plotting.looks import Look, Scale, markers, prediction, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.text import S_MEAN_K, equals
from rpsfix.results.tables.tidy import select

_RESCALED = prediction(r"approx.: $\epsilon=0$ at $s\,(1+\epsilon/2)$")


def collapse(panel: Panel, rows: pd.DataFrame, colours: Scale) -> None:
    is_constant = (rows.gamma == 0).all()
    by_rate = scale(rows, "nu", Look(marker="D"), Look(marker="s", hollow=True))
    estimates(panel, rows, "sK", colours, markers(rows, "K", "o^v") if is_constant else by_rate)
    panel.curves(select(rows, source=RESCALED), "sK", colours, _RESCALED)


def switching_collapse(panels: dict[str, Panel], table: pd.DataFrame, y: str, colours: Scale) -> None:
    """A panel for each epsilon."""
    by_epsilon = select(table, set="epsilon_switching").groupby("epsilon")
    for panel, (epsilon, rows) in zip(panels.values(), by_epsilon, strict=True):
        collapse(panel.label("Switching $K$, " + equals("epsilon", epsilon), S_MEAN_K, y), rows, colours)
