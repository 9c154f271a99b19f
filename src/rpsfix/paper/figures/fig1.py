"""Fig. 1: sample paths at two constant K, and under switching."""

import pandas as pd

from rpsfix.paper.figures.layouts import shares_in
from rpsfix.plotting.looks import BY_SPECIES, Look
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import GREY, INK
from rpsfix.plotting.text import equals, settings_text
from rpsfix.results.tables.tidy import environment_in, select

_THIN = Look(linewidth=0.7)
_CAPACITY = Look("$K(t)$", color=GREY, tint=0.3, drawstyle="steps-post")
_SIZE = Look("$N(t)$", color=INK, linewidth=0.7)


def draw(sample_paths: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(6.3, legend_lines=1))
    panels = sheet.block([["a"], ["b"], ["c"], ["c shares"]], height_ratios=[3, 3, 2.4, 2])
    for name, (K, path) in zip("ab", select(sample_paths, game="r2").groupby("K", sort=False), strict=True):
        _sizes(panels[name], path, equals("K", K), "time")
        panels[name].lines(select(path, quantity="count"), "x", BY_SPECIES, _THIN)

    path = select(sample_paths, game="r0")
    environment = environment_in(path)
    settings = {"K_minus": environment.scarce, "K_plus": environment.abundant, "nu": environment.nu}
    _sizes(panels["c"], path, ", ".join(equals(*setting) for setting in settings.items()), "")
    shares = panels["c shares"].label("", "time", "$x_i(t)$", "linear", xlim=_span(path), ylim=(0, 1.02))
    shares.lines(shares_in(path), "x", BY_SPECIES, _THIN)
    return sheet


def _sizes(panel: Panel, path: pd.DataFrame, environment: str, x: str) -> None:
    title = f"{environment}, {settings_text(path, 's', 'r')}"
    panel.label(title, x, "individuals", "linear", xlim=_span(path))
    panel.lines(select(path, quantity="capacity"), "x", _CAPACITY)
    panel.lines(select(path, quantity="size"), "x", _SIZE)
    panel.axes.locator_params("y", nbins=4)
    panel.from_zero()


def _span(path: pd.DataFrame) -> tuple[float, float]:
    return 0, max(path.x.max(), 1e-3)
