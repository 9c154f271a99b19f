"""Fig. 8: how switching changes each species' chance of fixation."""

import pandas as pd

from rpsfix.figures.curves import by_game, limit_lines, switching_points
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import LIGHT_GREY, S_MEAN_K, SPECIES, equals
from rpsfix.quantities.rho_ratios import INTERPOLATED
from rpsfix.quantities.table import select

_RHO = r"$\rho_i$"
_NAMES = r"slow limit $\rho_i^{(0)}$", r"fast limit $\rho_i^{(\infty)}$"
_INSET_SPECIES = {"a": [1], "b": [2, 3]}


def draw(rho_ratios: pd.DataFrame) -> Sheet:
    sheet = Sheet(6.0)
    panels = sheet.block([["a", "b"], ["a inset", "b inset"]], legend_columns=3, height_ratios=[3, 2])
    for panel, rows in by_game(panels, "ab", rho_ratios):
        switching_points(panel, rows, _RHO, yscale="log")
        panel.lines(select(rows, set="limits"), "sK", SPECIES, limit_lines(*_NAMES))
        panel.plain_ticks()

        inset, large = (
            panels[f"{panel.name} inset"],
            select(rows, set="large", species=_INSET_SPECIES[panel.name]),
        )
        suffix = INTERPOLATED if large.source.str.endswith(INTERPOLATED).any() else ""
        method = r"approximation: $\tilde\phi_i$ interpolated in $sK$" if suffix else "simulated directly"
        size = equals(r"\langle K\rangle", large.K.iloc[0]) if len(large) else "out of range"
        inset.label(f"{size}, {method}", S_MEAN_K, f"{_RHO} (shaded: 95% interval)")
        inset.lines(large, "sK", SPECIES, limit_lines(*_NAMES, suffix), shaded=True)
        for one in (panel, inset):
            one.axes.axhline(1, color=LIGHT_GREY, linewidth=0.6, zorder=0)
    return sheet
