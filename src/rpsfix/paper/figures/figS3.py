"""Fig. S3: the composition of the population when Stage 2 begins."""

import pandas as pd

from rpsfix.paper.figures.layouts import PAIRED_GAMES
from rpsfix.paper.labels import LIMITING_SHARES
from rpsfix.plotting.looks import BY_SPECIES, Look, Scale, markers
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import DOTTED
from rpsfix.plotting.text import MU, S_MEAN_K, SK, game_text, settings_text
from rpsfix.results.tables.rows import select

_RARE = 0.01
# Fewer runs make spikes, not a histogram.
_FEWEST_RUNS = 30
_RARITY = Scale("rare", {False: Look(), True: Look(rf"$\phi_{{i,i+1}}<{_RARE}$", hollow=True)})
_LIMIT = Look(r"approx. $r_{i+1}/(r_{i+1}+r_{i-1})$", linestyle=DOTTED)
_HISTOGRAM = Look("histogram, with 95% interval", linestyle="-", drawstyle="steps-mid")
_RARE_HISTOGRAM = Look(
    rf"histogram, $\phi_{{i,i+1}}<{_RARE}$", linestyle="-", drawstyle="steps-mid", tint=0.5, linewidth=0.6
)


def draw(edge_compositions: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(3.8), Tier(3.8))
    densities = select(edge_compositions, quantity="density")
    for letters, name, column, shapes, x, histograms in (
        ("ab", "composition", "K", "^os", SK, densities[densities.gamma == 0]),
        ("cd", "switching_composition", "nu", "so^", S_MEAN_K, densities[densities.gamma > 0]),
    ):
        count = histograms.groupby(["s", column]).ngroups
        mosaic = [[letter, *(f"{letter} inset {index + 1}" for index in range(count))] for letter in letters]
        panels = sheet.block(mosaic, width_ratios=[1.15 * count] + [1] * count)
        for (letter, *insets), game in zip(mosaic, PAIRED_GAMES, strict=True):
            _means(panels[letter], select(edge_compositions, set=name, game=game), x, column, shapes)
            limits = select(edge_compositions, source=LIMITING_SHARES, game=game)
            panels[letter].levels(limits[(limits.gamma > 0) == (column == "nu")], BY_SPECIES, _LIMIT)
            for inset, (_, rows) in zip(
                insets, select(histograms, game=game).groupby(["s", column]), strict=True
            ):
                _histogram(panels[inset], rows, column)
            panels[insets[0]].axes.set_ylabel("$P_{(i,i+1)}$")
    return sheet


def _means(panel: Panel, rows: pd.DataFrame, x: str, column: str, shapes: str) -> None:
    means = select(rows, quantity="mu")
    means = means.assign(rare=select(rows, quantity="survival").value.to_numpy() < _RARE)
    panel.label(game_text(rows), x, MU, ylim=(0, 1))
    panel.points(means, "sK", BY_SPECIES, markers(means, column, shapes), _RARITY)


def _histogram(panel: Panel, rows: pd.DataFrame, column: str) -> None:
    common = rows.runs >= _RARE * rows.groupby("species").runs.first().sum()
    top = max(2.0, 1.05 * rows[common].high.max())
    panel.label(settings_text(rows, "s", column), r"$\hat{x}_i$", xscale="linear", xlim=(0, 1), ylim=(0, top))
    panel.axes.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    panel.axes.locator_params("y", nbins=5, integer=True)
    panel.lines(rows[common], "x", BY_SPECIES, _HISTOGRAM, shaded=True)
    panel.lines(rows[~common & (rows.runs >= _FEWEST_RUNS)], "x", BY_SPECIES, _RARE_HISTOGRAM)
