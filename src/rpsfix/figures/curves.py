"""Pieces that several figures share."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.pdmp import Environment
from rpsfix.figures.panel import Panel, formula
from rpsfix.figures.style import (
    DASHED,
    S_MEAN_K,
    SK,
    SPECIES,
    Look,
    Scale,
    capacity_markers,
    game_text,
    markers,
)
from rpsfix.quantities.switching_limits import FAST, SLOW
from rpsfix.quantities.table import SIMULATION, select

PROBABILITY = (-0.03, 1.03)


def by_game(
    panels: dict[str, Panel], names: str, table: pd.DataFrame
) -> Iterator[tuple[Panel, pd.DataFrame]]:
    """The paper's usual pair: r1 on the left and r2 on the right."""
    for name, game in zip(names, ("r1", "r2"), strict=True):
        yield panels[name], select(table, game=game)


def finely(values: pd.Series, points: int = 61) -> np.ndarray:
    return np.geomspace(values.min(), values.max(), points)


def against_sK(
    like: pd.DataFrame, source: str, function: Callable[[float], object], largest: float = np.inf
) -> pd.DataFrame:
    """Rows for a formula that depends on sK alone, to be drawn against the column `x`."""
    products = finely((like.s * like.K).clip(upper=largest))
    return formula(like, source, [function(sK) for sK in products], x=products, s=np.nan, K=np.nan)


def environment_of(rows: pd.DataFrame) -> Environment:
    return Environment(rows.K.iloc[0], rows.gamma.iloc[0])


def constant_points(
    panel: Panel, rows: pd.DataFrame, y: str, colours: Scale, **settings: object
) -> pd.DataFrame:
    """The simulated points of the paper's grid against sK. Returns them."""
    grid = select(rows, set="grid", method=SIMULATION)
    panel.label(game_text(grid) if grid.game.nunique() == 1 else "", SK, y, **settings).regimes()
    panel.points(grid, "sK", colours, capacity_markers(grid))
    return grid


def switching_points(panel: Panel, rows: pd.DataFrame, y: str, **settings: object) -> pd.DataFrame:
    """Symbols for each nu against s<K>, with the range between them shaded. Returns them."""
    simulated = select(rows, set="switching", method=SIMULATION)
    panel.label(game_text(simulated), S_MEAN_K, y, **settings)
    panel.points(simulated, "sK", SPECIES, markers(simulated, "nu"))
    panel.band(simulated, "sK", r"range over $\nu$", SPECIES)
    return simulated


def limit_lines(slow: str, fast: str, suffix: str = "", **style: object) -> Scale:
    return Scale(
        "source",
        {
            FAST + suffix: Look(fast, linestyle="-", **style),
            SLOW + suffix: Look(slow, linestyle=DASHED, **style),
        },
    )


def unlabelled(rows: pd.DataFrame, column: str) -> Scale:
    """One series per value, all alike."""
    return Scale(column, {value: Look() for value in sorted(rows[column].dropna().unique())})
