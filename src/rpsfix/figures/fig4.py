"""Fig. 4: fixation probabilities at constant K, and a chart of the three regimes."""

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import CORRECTED_SLOPE, quasi_neutral_fixation
from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.figures.curves import PROBABILITY, against_sK, by_game, constant_points, unlabelled
from rpsfix.figures.panel import Panel, formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import DASHED, EDGE_NAMES, FIXATION, INK, SPECIES, Look
from rpsfix.quantities.fixation_probabilities import FROM_EDGES
from rpsfix.quantities.table import select, weights_of

_LINEAR_UP_TO = 10
_REGIMES = (
    r"(i) quasi-neutral, $sK\lesssim1$",
    r"(ii) weak selection, $sK\sim10$",
    r"(iii) strong selection, $sK\gtrsim100$",
)
_STAGES = ("Stage 1", "Stage 2", "overall")


def draw(fixation_probabilities: pd.DataFrame) -> Sheet:
    sheet = Sheet(3.7, 2.0)
    for panel, rows in by_game(sheet.block([["a", "b"]]), "ab", fixation_probabilities):
        _probabilities(panel, rows)
    _chart(sheet.block([["c"]])["c"], select(fixation_probabilities, set="grid"))
    return sheet


def _probabilities(panel: Panel, rows: pd.DataFrame) -> None:
    grid = constant_points(panel, rows, FIXATION, SPECIES, ylim=PROBABILITY)
    predicted, r = select(rows, source=FROM_EDGES), weights_of(grid)
    from_edges = Look("black: approx. (16), (14) on simulated edges", color=INK, linewidth=0.7)
    panel.lines(predicted, "sK", unlabelled(predicted, "species"), from_edges)
    printed = against_sK(grid, "Eq. (18)", lambda sK: quasi_neutral_fixation(sK, r), _LINEAR_UP_TO)
    panel.lines(printed, "x", SPECIES, Look("coloured: approx. (18), slope 1/12", linestyle="-"))
    corrected = against_sK(
        grid, "Eq. (18) with 1/6", lambda sK: quasi_neutral_fixation(sK, r, CORRECTED_SLOPE), _LINEAR_UP_TO
    )
    panel.lines(corrected, "x", SPECIES, Look("coloured: the same with slope 1/6", linestyle=DASHED))


def _chart(panel: Panel, grid: pd.DataFrame) -> None:
    games = [weights_of(select(grid, game=game)) for game in ("r1", "r2")]
    stay_out, weakest = ([sorted(law(r)) for r in games] for law in (law_of_stay_out, law_of_the_weakest))

    def in_both(likeliest: list[list[int]], names: list[str]) -> str:
        return "; ".join(
            f"({letter}) " + ", ".join(names[i - 1] for i in found)
            for letter, found in zip("ab", likeliest, strict=True)
        )

    edges = [f"({name})" for name in EDGE_NAMES]
    cells = [
        [
            r"all edges alike" "\n" r"$\phi_{i,i+1}\approx1/3$",
            f"law of stay out: edges\n{in_both(stay_out, edges)}",
            f"law of the weakest: edges\n{in_both(weakest, edges)}",
        ],
        [
            r"either species" "\n" r"$\phi_i\approx1/2$",
            "the predator more often\n" r"$\phi_i$ from Eq. (15)",
            "the predator\n" r"$\phi_i\approx1$",
        ],
        [
            "all species alike\n" r"$\tilde\phi_i\approx1/3$",
            "both stages count\n" r"$\tilde\phi_i$ from Eq. (16)",
            f"law of the weakest: species\n{in_both(weakest, ['1', '2', '3'])}",
        ],
    ]
    panel.label(
        "The likeliest outcomes, as the paper describes them",
        xscale="linear",
        xlim=(-0.35, 3),
        ylim=(3, -0.5),
    )
    axes = panel.axes
    axes.set_axis_off()
    for column, regime in enumerate(_REGIMES):
        axes.text(column + 0.5, -0.22, regime, ha="center", va="center")
        for row, stage in enumerate(_STAGES):
            axes.fill_between(
                [column + 0.01, column + 0.99],
                row + 0.04,
                row + 0.96,
                color=str(0.97 - 0.035 * column),
                linewidth=0,
            )
            axes.text(column + 0.5, row + 0.5, cells[row][column], ha="center", va="center", fontsize=9)
            text = cells[row][column].replace("\n", ": ")
            panel.record(
                formula(grid, text, np.nan, quantity="chart")[["quantity", "method", "source"]],
                f"{stage}, regime {regime.split()[0]}",
            )
    for row, stage in enumerate(_STAGES):
        axes.text(-0.04, row + 0.5, stage, ha="right", va="center")
