"""Fig. S3: the composition of the population when Stage 2 begins."""

import pandas as pd

from rpsfix.analytics.mean_field import limiting_composition
from rpsfix.figures.panel import Panel, formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import DOTTED, S_MEAN_K, SK, SPECIES, Look, Scale, equals, game_text, markers
from rpsfix.quantities.table import select, weights_of

_RARE = 0.01
_RARITY = Scale("rare", {False: Look(), True: Look(rf"$\phi_{{i,i+1}}<{_RARE}$", hollow=True)})


def draw(edge_compositions: pd.DataFrame) -> Sheet:
    sheet = Sheet(4.4, 4.4)
    densities = select(edge_compositions, quantity="density")
    for names, name, column, shapes, x, histograms in (
        ("ab", "composition", "K", "^os", SK, densities[densities.gamma == 0]),
        ("cd", "switching_composition", "nu", "so^", S_MEAN_K, densities[densities.gamma > 0]),
    ):
        count = histograms.groupby(["s", "K", "nu"]).ngroups
        mosaic = [[letter, *(f"{letter} inset {index + 1}" for index in range(count))] for letter in names]
        panels = sheet.block(mosaic, width_ratios=[1.15 * count] + [1] * count)
        for (letter, *insets), game in zip(mosaic, ("r1", "r2"), strict=True):
            _means(panels[letter], select(edge_compositions, set=name, game=game), x, column, shapes)
            for inset, (_, rows) in zip(
                insets, select(histograms, game=game).groupby(["s", "K", "nu"]), strict=True
            ):
                _histogram(panels[inset], rows, column)
    return sheet


def _means(panel: Panel, rows: pd.DataFrame, x: str, column: str, shapes: str) -> None:
    means = select(rows, quantity="mu")
    means = means.assign(rare=select(rows, quantity="survival").value.to_numpy() < _RARE)
    panel.label(game_text(rows), x, r"$\mu_i$", ylim=(0, 1))
    panel.points(means, "sK", SPECIES, markers(means, column, shapes), _RARITY)
    limits = formula(means, "Appendix D", [limiting_composition(weights_of(rows))], s=None)
    panel.levels(limits, SPECIES, Look(r"approx. $r_{i+1}/(r_{i+1}+r_{i-1})$", linestyle=DOTTED))


def _histogram(panel: Panel, rows: pd.DataFrame, column: str) -> None:
    first = rows.iloc[0]
    setting = equals(r"\nu" if column == "nu" else "K", first[column])
    y = r"$P_{(i,i+1)}$" if panel.name.endswith("1") else ""
    panel.label(
        f"{equals('s', first.s)}\n{setting}",
        r"$\hat{x}_i$",
        y,
        xscale="linear",
        xlim=(0, 1),
        xticks=[0, 0.5, 1],
    )
    # A handful of runs makes spikes that would dwarf the other two histograms.
    common = rows.runs >= _RARE * rows.groupby("species").runs.first().sum()
    panel.lines(
        rows[common],
        "x",
        SPECIES,
        Look("histogram, with 95% interval", linestyle="-", drawstyle="steps-mid"),
        shaded=True,
    )
    panel.axes.set_ylim(0, max(2.0, 1.05 * rows[common].high.max()))
    faint = Look(
        rf"histogram, $\phi_{{i,i+1}}<{_RARE}$",
        linestyle="-",
        drawstyle="steps-mid",
        tint=0.6,
        linewidth=0.6,
        zorder=1,
    )
    panel.lines(rows[~common], "x", SPECIES, faint)
