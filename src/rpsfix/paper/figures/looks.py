"""The colours, markers and lines that stand for the paper's games, sizes, limits and regimes."""

from typing import Any

import pandas as pd

from rpsfix.paper.labels import FAST, SLOW
from rpsfix.plotting.looks import Look, Scale, markers
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.style import BLUE, DASHED, GREEN, INK, LIGHT_GREY
from rpsfix.plotting.text import game_text

# The games often agree. Each is drawn smaller than the one before, so that equal values show as rings.
_GAMES = {"r0": (INK, 5.0), "r1": (GREEN, 3.8), "r2": (BLUE, 2.6)}
_REGIME_BORDERS = (1, 100)


def mark_regimes(panel: Panel) -> None:
    panel.guides(_REGIME_BORDERS, Look("regimes (i) | (ii) | (iii)", color=LIGHT_GREY, linestyle=DASHED))


def capacity_markers(rows: pd.DataFrame, label: str = "{}") -> Scale:
    return markers(rows, "K", ">oDs^", label)


def limit_lines(slow: str, fast: str, remark: str = "", **style: Any) -> Scale:
    fast_line, slow_line = Look(fast, linestyle="-", **style), Look(slow, linestyle=DASHED, **style)
    return Scale("source", {FAST + remark: fast_line, SLOW + remark: slow_line})


def game_colour(game: str) -> Look:
    """For a panel that shows this game alone."""
    return Look(color=_GAMES[game][0])


def game_colours(rows: pd.DataFrame) -> Scale:
    looks = {
        game: Look(game_text(rows[rows.game == game]), color=colour, markersize=size)
        for game, (colour, size) in _GAMES.items()
    }
    return Scale("game", looks)
