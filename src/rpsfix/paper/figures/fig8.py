"""Fig. 8: how switching changes each species' chance of fixation."""

import pandas as pd

from rpsfix.paper.figures.layouts import pair_with_insets, switching_points
from rpsfix.paper.figures.looks import limit_lines
from rpsfix.paper.labels import INTERPOLATED
from rpsfix.plotting.looks import BY_SPECIES
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.text import S_MEAN_K, equals
from rpsfix.results.tables.rows import select

_RHO = r"$\rho_i$"
_NAMES = r"slow limit $\rho_i^{(0)}$", r"fast limit $\rho_i^{(\infty)}$"
_INSET_SPECIES = {"a": [1], "b": [2, 3]}


def draw(rho_ratios: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(5.3))
    for panel, inset, rows in pair_with_insets(sheet, "ab", rho_ratios):
        switching_points(panel, rows, _RHO, yscale="log")
        panel.lines(select(rows, set="limits"), "sK", BY_SPECIES, limit_lines(*_NAMES))
        panel.baseline(1)
        _large_population(inset, select(rows, set="large", species=_INSET_SPECIES[panel.name]))
    return sheet


def _large_population(panel: Panel, rows: pd.DataFrame) -> None:
    remark = INTERPOLATED if rows.source.str.endswith(INTERPOLATED).any() else ""
    method = r"approximation: $\tilde\phi_i$ interpolated in $sK$" if remark else "simulated directly"
    title = equals(r"\langle K\rangle", rows.K.iloc[0]) + f", {method}" if len(rows) else "no points in range"
    panel.label(title, S_MEAN_K, f"{_RHO} (shaded: 95% interval)")
    panel.lines(rows, "sK", BY_SPECIES, limit_lines(*_NAMES, remark), shaded=True)
    panel.baseline(1)
