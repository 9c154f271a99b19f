"""The colours, markers and lines that stand for the paper's games, sizes, limits and regimes."""

import pandas as pd

from rpsfix.paper.labels import FAST, SLOW
from rpsfix.plotting.looks import Look, Scale, markers, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.style import BLUE, DASHED, DOTTED, GREEN, INK, LIGHT_BLUE, LIGHT_GREY, ORANGE, PURPLE
from rpsfix.plotting.text import game_text

# The games often agree. Each is drawn smaller than the one before, so that equal values show as rings.
_GAMES = {"r0": (INK, 5.0), "r1": (GREEN, 3.8), "r2": (BLUE, 2.6)}
_REGIME_BORDERS = (1, 100)


def mark_regimes(panel: Panel) -> None:
    panel.guides(_REGIME_BORDERS, Look("regimes (i) | (ii) | (iii)", color=LIGHT_GREY, linestyle=DASHED))


def capacity_markers(rows: pd.DataFrame) -> Scale:
    return markers(rows, "K", ">oDs^")


def limit_lines(slow: str, fast: str) -> Scale:
    looks = Look(slow, linestyle=DASHED, linewidth=0.8), Look(fast, linestyle=DOTTED, linewidth=1.1)
    return Scale("source", dict(zip((SLOW, FAST), looks, strict=True)))


def rate_colours(rows: pd.DataFrame) -> Scale:
    colours = zip((PURPLE, ORANGE, LIGHT_BLUE), (5.0, 3.2, 4.2), strict=True)
    return scale(rows, "nu", *(Look(color=colour, markersize=size) for colour, size in colours))


def game_colours(rows: pd.DataFrame) -> Scale:
    looks = {
        game: Look(game_text(rows[rows.game == game]), color=colour, markersize=size)
        for game, (colour, size) in _GAMES.items()
    }
    return Scale("game", looks)
