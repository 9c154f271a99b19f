"""What several figures share: arrangements of panels, symbols with their curves, and units."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from rpsfix.paper.figures.looks import capacity_markers, mark_regimes
from rpsfix.paper.labels import FAST, SLOW
from rpsfix.plotting.looks import BY_SPECIES, Look, Scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet
from rpsfix.plotting.text import S_MEAN_K, SK, settings_text
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.tidy import select

# The paper's usual pair of panels has r1 first and r2 second.
PAIRED_GAMES = ("r1", "r2")
_POINT = ["game", "s", "K", "gamma", "nu"]
_RARE = 0.01
_RARE_EDGE = Look(f"edge reached by under {_RARE:.0%} of runs", hollow=True)


def pair(sheet: Sheet, letters: str, table: pd.DataFrame) -> Iterator[tuple[Panel, pd.DataFrame]]:
    """The next block: a panel for each of the two games, with its rows."""
    panels = sheet.block([list(letters)])
    for letter, game in zip(letters, PAIRED_GAMES, strict=True):
        yield panels[letter], select(table, game=game)


def estimates(panel: Panel, rows: pd.DataFrame, x: str, colours: Scale | Look, *shapes: Scale | Look) -> None:
    """The simulated symbols, and the solved curves through them."""
    simulated, shapes = select(rows, method=SIMULATION), shapes or (Look("simulation", marker="o"),)
    rare = share_of_runs(simulated) < _RARE
    panel.curves(select(rows, method=EXACT), x, colours)
    panel.points(simulated[~rare], x, colours, *shapes)
    panel.points(simulated[rare], x, colours, *shapes, _RARE_EDGE, faint=True)


def share_of_runs(rows: pd.DataFrame) -> pd.Series:
    """The share of the ensemble behind each row: less than all for a quantity that is given the edge."""
    ensembles = rows.drop_duplicates([*_POINT, "species"]).groupby(_POINT).runs.sum().rename("ensemble")
    shares = rows.runs / rows.join(ensembles, on=_POINT).ensemble
    return shares.where(rows.quantity.isin(["absorption", "mu", "density"]), 1.0)


def constant_estimates(
    panel: Panel, rows: pd.DataFrame, title: str, y: str, colours: Scale, **settings: Any
) -> None:
    """The paper's grid against sK."""
    grid = select(rows, set="grid")
    mark_regimes(panel.label(title, SK, y, **settings))
    estimates(panel, grid, "sK", colours, capacity_markers(grid))


def by_rate(
    sheet: Sheet, table: pd.DataFrame, y: str, limits: Scale, **settings: Any
) -> Iterator[tuple[list[Panel], Panel, pd.DataFrame]]:
    """Figs. 7 and 8. Each game has a row with a panel for each nu, and an inset that is left to the caller.

    The two limits bound a band in every panel, and each is drawn beside the rate that is nearest to it.
    """
    rates = sorted(select(table, set="switching").nu.unique())
    names = {letter: [letter, *(f"{letter}:{part}" for part in range(1, len(rates)))] for letter in "ab"}
    insets = [f"{letter} inset" for letter in "ab" for _ in rates]
    doubled = ([name for name in row for _ in "12"] for row in names.values())
    panels = sheet.block([*doubled, insets], gridspec_kw={"wspace": 0})
    for letter, game in zip("ab", PAIRED_GAMES, strict=True):
        row, rows = [panels[name] for name in names[letter]], select(table, game=game)
        bounds = select(rows, set="limits", source=[SLOW, FAST])
        for panel, nu in zip(row, rates, strict=True):
            switching = select(rows, set="switching", nu=nu)
            title = settings_text(switching, *(["r", "nu"] if panel is row[0] else ["nu"]))
            estimates(panel.label(title, S_MEAN_K, y, **settings), switching, "sK", BY_SPECIES)
            panel.band(bounds, "sK", "between the limits", BY_SPECIES)
            if panel is not row[0]:
                panel.share_ordinate(row[0])
        for panel, source in ((row[0], SLOW), (row[-1], FAST)):
            panel.curves(select(bounds, source=source), "sK", BY_SPECIES, limits)
        yield row, panels[f"{letter} inset"], rows


def divided(rows: pd.DataFrame, divisor: Any, quantity: str) -> pd.DataFrame:
    scaled = {column: rows[column] / divisor for column in ("value", "stderr", "low", "high")}
    return rows.assign(quantity=quantity, **scaled)


def per_K(rows: pd.DataFrame) -> pd.DataFrame:
    return divided(rows, rows.K, rows.quantity + "/K")


def shares_in(path: pd.DataFrame) -> pd.DataFrame:
    """x_i(t), from the counts of a sample path."""
    counts = path[path.quantity == "count"]
    return divided(counts, counts.groupby("x").value.transform("sum"), "share")
