"""Fig. S6: the number of switches in Stage 1, and fixation times close to zero sum."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.paper.figures.collapse import collapse, switching_collapse
from rpsfix.paper.figures.layouts import divided, estimates, per_K
from rpsfix.paper.figures.looks import game_colours
from rpsfix.plotting.looks import Look, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import ORANGE, PURPLE
from rpsfix.plotting.text import SK, game_text, settings_text
from rpsfix.results.tables.tidy import select

_TWO_COLOURS = Look(color=PURPLE, markersize=5), Look(color=ORANGE, markersize=3.2)


def draw(switch_counts: pd.DataFrame, epsilon_collapse: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.2, legend_lines=1), Tier(2.2, legend_lines=2), Tier(2.6))
    switches = select(switch_counts, quantity="switches", species=1)
    for panel, rows in _by_game(sheet, "a", divided(switches, switches.nu, "switches/nu")):
        x, y = r"$\langle K\rangle$", r"switches in Stage 1 / $\nu$"
        panel.label(settings_text(rows, "r", "gamma"), x, y, "linear", xlim=(0, 1.06 * rows.K.max()))
        estimates(panel, rows, "K", scale(rows, "s", *_TWO_COLOURS), markers(rows, "nu", "s^o"))
    times = per_K(select(epsilon_collapse, quantity="TF"))
    for panel, rows in _by_game(sheet, "b", select(times, set="epsilon_constant")):
        panel.label(f"{game_text(rows)}, constant $K$", SK, "$T_F/K$")
        collapse(panel, rows, scale(rows, "epsilon", *_TWO_COLOURS))
    _switching_times(sheet, select(times, set="epsilon_switching"))
    return sheet


def _by_game(sheet: Sheet, letter: str, table: pd.DataFrame) -> Iterator[tuple[Panel, pd.DataFrame]]:
    """A panel for each game, on one ordinate. In one panel the three would cover each other."""
    panels = sheet.block([[letter, f"{letter} part 2", f"{letter} part 3"]], sharey=True)
    for panel, (_, rows) in zip(panels.values(), table.groupby("game"), strict=True):
        yield panel, rows
        panel.axes.label_outer()
    panels[letter].axes.set_ylim(0, 1.08 * table.value.max())


def _switching_times(sheet: Sheet, table: pd.DataFrame) -> None:
    # One game goes further in s, for Fig. 9.
    rows = table[table.s <= table.groupby("game").s.max().min()]
    panels = sheet.block([["c", "d"]])
    switching_collapse(panels, rows, r"$T_F/\langle K\rangle$", game_colours(rows))
    for panel in panels.values():
        panel.from_zero()
