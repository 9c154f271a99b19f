"""Fig. S3: the composition of the population when Stage 2 begins."""

import numpy as np
import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.layouts import PAIRED_GAMES, estimates, share_of_runs
from rpsfix.plotting.looks import BY_SPECIES, Look, markers
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DASHED, DOTTED
from rpsfix.plotting.text import MU, S_MEAN_K, SK, game_text, settings_text
from rpsfix.results.tables.methods import SIMULATION, THEORY
from rpsfix.results.tables.tidy import select

_LIMIT = Look(r"approx. $r_{i+1}/(r_{i+1}+r_{i-1})$", linestyle=DOTTED)
_TRUNCATED = Look("approx., truncated expansion", linestyle=DASHED, linewidth=0.9)
_BIN = Look("bin of a histogram", marker=".", markersize=3)
# The histogram of an edge that fewer of the runs reached is mostly noise, and its solved curve stands alone.
_COMMON = 0.1


def draw(edge_compositions: pd.DataFrame, exact_arrivals: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.8), Tier(3.8))
    table = pd.concat([edge_compositions, exact_arrivals], ignore_index=True)
    for letters, name, column, shapes, x, part in (
        ("ab", "composition", "K", "^os", SK, table[table.gamma == 0]),
        ("cd", "switching_composition", "nu", "so^", S_MEAN_K, table[table.gamma > 0]),
    ):
        count = select(part, quantity="density").groupby(["s", column]).ngroups
        mosaic = [[letter, *(f"{letter} inset {index + 1}" for index in range(count))] for letter in letters]
        panels = sheet.block(mosaic, width_ratios=[1.15 * count] + [1] * count)
        for (letter, *insets), game in zip(mosaic, PAIRED_GAMES, strict=True):
            rows = select(part, game=game)
            means, panel = select(rows, set=name, quantity="mu"), panels[letter]
            panel.label(game_text(rows), x, MU, ylim=(0, 1))
            estimates(panel, means, "sK", BY_SPECIES, markers(means, column, shapes))
            panel.levels(select(rows, source=labels.LIMITING_SHARES), BY_SPECIES, _LIMIT)
            histograms = select(rows, quantity="density").groupby(["s", column])
            for inset, (_, densities) in zip(insets, histograms, strict=True):
                _histogram(panels[inset], densities, column)
            panels[insets[0]].axes.set_ylabel("$P_{(i,i+1)}$")
    return sheet


def _histogram(panel: Panel, rows: pd.DataFrame, column: str) -> None:
    simulated, solved = (select(rows, method=method) for method in (SIMULATION, THEORY))
    simulated = simulated[share_of_runs(simulated) >= _COMMON]
    top = 1.08 * np.nanmax([1.85, simulated.high.max(), solved.value.max()])
    panel.label(settings_text(rows, "s", column), r"$\hat{x}_i$", xscale="linear", xlim=(0, 1), ylim=(0, top))
    panel.axes.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    panel.axes.locator_params("y", nbins=5, integer=True)
    panel.curves(solved, "x", BY_SPECIES, _TRUNCATED)
    panel.points(simulated, "x", BY_SPECIES, _BIN, faint=True)
