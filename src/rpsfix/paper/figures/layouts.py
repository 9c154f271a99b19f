"""Arrangements of panels and of simulated points that several figures share."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from rpsfix.paper.figures.looks import capacity_markers, mark_regimes
from rpsfix.plotting.looks import BY_SPECIES, Scale, markers
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet
from rpsfix.plotting.text import S_MEAN_K, SK, game_text
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.rows import select

# The paper's usual pair of panels has r1 on the left and r2 on the right.
PAIRED_GAMES = ("r1", "r2")


def pair(sheet: Sheet, letters: str, table: pd.DataFrame) -> Iterator[tuple[Panel, pd.DataFrame]]:
    """The next block: a panel for each of the two games, with its rows."""
    panels = sheet.block([list(letters)])
    for letter, game in zip(letters, PAIRED_GAMES, strict=True):
        yield panels[letter], select(table, game=game)


def pair_with_insets(
    sheet: Sheet, letters: str, table: pd.DataFrame, inset_height: float = 2 / 3
) -> Iterator[tuple[Panel, Panel, pd.DataFrame]]:
    """The same, with a lower panel below each."""
    mosaic = [list(letters), [f"{letter} inset" for letter in letters]]
    panels = sheet.block(mosaic, height_ratios=[1, inset_height])
    for main, inset, game in zip(*mosaic, PAIRED_GAMES, strict=True):
        yield panels[main], panels[inset], select(table, game=game)


def constant_points(
    panel: Panel, rows: pd.DataFrame, title: str, y: str, colours: Scale, **settings: Any
) -> pd.DataFrame:
    """The simulated points of the paper's grid against sK. Returns them."""
    grid = select(rows, set="grid", method=SIMULATION)
    mark_regimes(panel.label(title, SK, y, **settings))
    panel.points(grid, "sK", colours, capacity_markers(grid))
    return grid


def switching_points(panel: Panel, rows: pd.DataFrame, y: str, **settings: Any) -> pd.DataFrame:
    """Symbols for each nu against s<K>, with the range between them shaded. Returns them."""
    simulated = select(rows, set="switching", method=SIMULATION)
    panel.label(game_text(simulated), S_MEAN_K, y, **settings)
    panel.points(simulated, "sK", BY_SPECIES, markers(simulated, "nu"))
    panel.band(simulated, "sK", r"range over $\nu$", BY_SPECIES)
    return simulated
