"""Fig. S6: the number of switches in Stage 1, and fixation times close to zero sum."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.paper.figures.collapse import constant_collapse, switching_collapse
from rpsfix.paper.figures.looks import game_colour, game_colours
from rpsfix.paper.figures.series import divided, per_K
from rpsfix.plotting.looks import Look, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.text import game_text, settings_text
from rpsfix.results.tables.rows import select


def draw(switch_counts: pd.DataFrame, epsilon_collapse: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.2, legend_lines=1), Tier(2.2, legend_lines=1), Tier(2.6))
    _switches(sheet, select(switch_counts, quantity="switches", species=1))
    times = per_K(select(epsilon_collapse, quantity="TF"))
    for panel, colour, rows in _by_game(sheet, "b", select(times, set="epsilon_constant")):
        constant_collapse(panel, rows, f"{game_text(rows)}, constant $K$", "$T_F/K$", colour)
    _switching_times(sheet, select(times, set="epsilon_switching"))
    return sheet


def _by_game(sheet: Sheet, letter: str, table: pd.DataFrame) -> Iterator[tuple[Panel, Look, pd.DataFrame]]:
    """A panel for each game, on one ordinate. In one panel the three would cover each other."""
    panels = sheet.block([[letter, f"{letter} part 2", f"{letter} part 3"]], sharey=True)
    for panel, (game, rows) in zip(panels.values(), table.groupby("game"), strict=True):
        yield panel, game_colour(game), rows
        panel.axes.label_outer()
    panels[letter].axes.set_ylim(0, 1.08 * table.value.max())


def _switches(sheet: Sheet, table: pd.DataFrame) -> None:
    fills = scale(table, "s", Look("open: ", hollow=True, markersize=6.5), Look("filled: "))
    for panel, colour, rows in _by_game(sheet, "a", divided(table, table.nu, "switches/nu")):
        x, y = r"$\langle K\rangle$", r"switches in Stage 1 / $\nu$"
        panel.label(settings_text(rows, "r", "gamma"), x, y, "linear", xlim=(0, 1.06 * rows.K.max()))
        panel.points(rows, "K", colour, markers(rows, "nu", "s^o"), fills, joined=True)


def _switching_times(sheet: Sheet, table: pd.DataFrame) -> None:
    # One game goes further in s, for Fig. 9.
    selections = table.x.fillna(table.s)
    rows = table[selections <= selections.groupby(table.game).max().min()]
    panels = sheet.block([["c", "d"]])
    switching_collapse(panels, rows, r"$T_F/\langle K\rangle$", game_colours(rows))
    for panel in panels.values():
        panel.from_zero()
