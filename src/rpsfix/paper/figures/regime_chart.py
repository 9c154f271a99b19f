"""Fig. 4(c): the likeliest outcome of each stage in each regime, for the games of (a) and (b)."""

from collections.abc import Sequence

import pandas as pd

from rpsfix.paper.labels import STAY_OUT, WEAKEST
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.text import EDGE_NAMES
from rpsfix.results.tables.methods import THEORY
from rpsfix.results.tables.tidy import select

_REGIMES = {
    "(i)": r"quasi-neutral, $sK\lesssim1$",
    "(ii)": r"weak selection, $sK\sim10$",
    "(iii)": r"strong selection, $sK\gtrsim100$",
}


def draw_chart(panel: Panel, games: Sequence[pd.DataFrame]) -> None:
    title = "The likeliest outcomes, as the paper describes them"
    axes = panel.label(title, xscale="linear", xlim=(-0.35, 3), ylim=(3, -0.5)).axes
    axes.set_axis_off()
    for column, (regime, meaning) in enumerate(_REGIMES.items()):
        axes.text(column + 0.5, -0.22, f"{regime} {meaning}", ha="center", va="center")
    for row, (stage, cells) in enumerate(_cells(games).items()):
        axes.text(-0.04, row + 0.5, stage, ha="right", va="center")
        for column, (regime, cell) in enumerate(zip(_REGIMES, cells, strict=True)):
            grey = str(0.97 - 0.035 * column)
            axes.fill_between([column + 0.01, column + 0.99], row + 0.04, row + 0.96, color=grey, linewidth=0)
            axes.text(column + 0.5, row + 0.5, "\n".join(cell), ha="center", va="center", fontsize=9)
            entry = {"quantity": "chart", "method": THEORY, "source": ": ".join(cell)}
            panel.record(pd.DataFrame([entry]), f"{stage}, regime {regime}")


def _cells(games: Sequence[pd.DataFrame]) -> dict[str, list[tuple[str, str]]]:
    """Two lines for each stage and regime."""

    def favoured(law: str, names: Sequence[str]) -> str:
        return "; ".join(
            f"({letter}) " + ", ".join(names[i - 1] for i in select(laws, source=law).species.astype(int))
            for letter, laws in zip("ab", games, strict=True)
        )

    return {
        "Stage 1": [
            ("all edges alike", r"$\phi_{i,i+1}\approx1/3$"),
            ("law of stay out: edges", favoured(STAY_OUT, EDGE_NAMES)),
            ("law of the weakest: edges", favoured(WEAKEST, EDGE_NAMES)),
        ],
        "Stage 2": [
            ("either species", r"$\phi_i\approx1/2$"),
            ("the predator more often", r"$\phi_i$ from Eq. (15)"),
            ("the predator", r"$\phi_i\approx1$"),
        ],
        "overall": [
            ("all species alike", r"$\tilde\phi_i\approx1/3$"),
            ("both stages count", r"$\tilde\phi_i$ from Eq. (16)"),
            ("law of the weakest: species", favoured(WEAKEST, "123")),
        ],
    }
