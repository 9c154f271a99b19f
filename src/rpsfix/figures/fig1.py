"""Fig. 1: sample paths at two constant K, and under switching."""

import pandas as pd

from rpsfix.figures.panel import Panel, divided
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import GREY, INK, SPECIES, Look, equals, game_text
from rpsfix.quantities.table import select

_THIN = Look(linewidth=0.7)


def draw(sample_paths: pd.DataFrame) -> Sheet:
    sheet = Sheet(6.6)
    panels = sheet.block([["a"], ["b"], ["c"], ["c shares"]], legend_columns=5, height_ratios=[3, 3, 2.4, 2])
    for name, (K, path) in zip("ab", select(sample_paths, gamma=0).groupby("K", sort=False), strict=False):
        _sizes(panels[name], path, equals("K", K), "time")
        panels[name].lines(select(path, quantity="count"), "x", SPECIES, _THIN)

    path = select(sample_paths, game="r0")
    K, gamma, nu = path.iloc[0][["K", "gamma", "nu"]]
    environment = ", ".join(
        [equals("K_-", K * (1 - gamma)), equals("K_+", K * (1 + gamma)), equals(r"\nu", nu)]
    )
    _sizes(panels["c"], path, environment, "")
    counts = select(path, quantity="count")
    shares = divided(counts, counts.groupby("x").value.transform("sum"), "share")
    panels["c shares"].label(
        "", "time", "$x_i(t)$", xscale="linear", xlim=panels["c"].axes.get_xlim(), ylim=(0, 1.02)
    )
    panels["c shares"].lines(shares, "x", SPECIES, _THIN)
    return sheet


def _sizes(panel: Panel, path: pd.DataFrame, environment: str, x: str) -> None:
    title = f"{environment}, {equals('s', path.s.iloc[0])}, {game_text(path)}"
    panel.label(title, x, "individuals", xscale="linear", xlim=(0, max(path.x.max(), 1e-3)))
    panel.lines(
        select(path, quantity="capacity"), "x", Look("$K(t)$", color=GREY, tint=0.3, drawstyle="steps-post")
    )
    panel.lines(select(path, quantity="size"), "x", Look("$N(t)$", color=INK, linewidth=0.7))
    panel.from_zero()
