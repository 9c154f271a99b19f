"""The comparison of Figs. 9 and S6: symbols at epsilon ≠ 0, lines from epsilon = 0 at s (1 + epsilon/2)."""

import pandas as pd

from rpsfix.figures.panel import Panel
from rpsfix.figures.style import DASHED, Look, Scale, markers, scale
from rpsfix.quantities.table import THEORY, select

_RESCALED = "epsilon = 0 at s (1 + epsilon/2)"
LINES = r"lines: $\epsilon=0$ at $s\,(1+\epsilon/2)$"


def epsilons_of(rows: pd.DataFrame) -> list[float]:
    return sorted(set(rows.epsilon) - {0.0})


def constant_collapse(panel: Panel, rows: pd.DataFrame, colours: Scale) -> None:
    """Both epsilons in one panel: dark and solid for the larger, light and dashed for the smaller."""
    shifted = select(rows, epsilon=epsilons_of(rows))
    shades = scale(shifted, "epsilon", [{"linestyle": "-"}, {"linestyle": DASHED, "tint": 0.5}])
    panel.points(shifted, "sK", colours, markers(shifted, "K", "o^v"), shades)
    rescaled = pd.concat(_rescaled(rows, epsilon) for epsilon in epsilons_of(rows))
    panel.lines(rescaled, "sK", colours, shades, Look(linewidth=0.8))


def switching_collapse(panel: Panel, rows: pd.DataFrame, epsilon: float, colours: Scale) -> None:
    styles: list[dict[str, object]] = [
        {"marker": "D", "linestyle": "-"},
        {"marker": "s", "hollow": True, "linestyle": DASHED},
    ]
    rates = scale(rows, "nu", styles)
    panel.points(select(rows, epsilon=epsilon), "sK", colours, rates)
    panel.lines(_rescaled(rows, epsilon), "sK", colours, rates, Look(linewidth=0.8))


def _rescaled(rows: pd.DataFrame, epsilon: float) -> pd.DataFrame:
    zero_sum = select(rows, epsilon=0)
    return zero_sum.assign(s=zero_sum.s / (1 + epsilon / 2), epsilon=epsilon, method=THEORY, source=_RESCALED)
