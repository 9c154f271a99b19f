"""Fig. S6: the number of switches in Stage 1, and fixation times close to zero sum."""

import pandas as pd

from rpsfix.figures.collapse import LINES, constant_collapse, epsilons_of, switching_collapse
from rpsfix.figures.panel import divided
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import S_MEAN_K, SK, equals, fills, game_colours, markers
from rpsfix.quantities.table import select


def draw(switch_counts: pd.DataFrame, epsilon_collapse: pd.DataFrame) -> Sheet:
    sheet = Sheet(3.4, 3.0, columns=2)
    a, b = (sheet.block([[name]], legend_columns=3)[name] for name in "ab")
    switches = select(switch_counts, quantity="switches", species=1)
    colours = game_colours(switches)
    a.label(
        equals(r"\gamma", switches.gamma.iloc[0]),
        r"$\langle K\rangle$",
        r"switches in Stage 1 / $\nu$",
        xscale="linear",
    )
    per_rate = divided(switches, switches.nu, "switches/nu")
    a.points(per_rate, "K", colours, markers(switches, "nu", "s^o"), fills(switches, "s"), joined=True)

    times = select(epsilon_collapse, quantity="TF")
    times = divided(times, times.K, "TF/K")
    b.label(LINES, SK, "$T_F/K$")
    constant_collapse(b, select(times, set="epsilon_constant"), colours)
    b.from_zero()
    switching = select(times, set="epsilon_switching")
    switching = switching[switching.s <= switching.groupby("game").s.max().min()]
    for panel, epsilon in zip(
        sheet.block([["c", "d"]], legend_columns=5, span=2).values(), epsilons_of(times), strict=True
    ):
        panel.label(equals(r"\epsilon", epsilon) + f"; {LINES}", S_MEAN_K, r"$T_F/\langle K\rangle$")
        switching_collapse(panel, switching, epsilon, colours)
        panel.from_zero()
    return sheet
