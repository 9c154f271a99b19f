"""Fig. S1: the birth-death model against the Moran model."""

import pandas as pd

from rpsfix.figures.curves import PROBABILITY, by_game, unlabelled
from rpsfix.figures.panel import Panel, divided
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import (
    ABSORPTION,
    DOTTED,
    EDGES,
    GREY,
    INK,
    SK,
    SPECIES,
    SURVIVAL,
    Look,
    Scale,
    capacity_markers,
    game_text,
)
from rpsfix.quantities.table import EXACT, SIMULATION, select


def draw(
    survival_probabilities: pd.DataFrame,
    absorption_probabilities: pd.DataFrame,
    mean_times: pd.DataFrame,
    exact_moran: pd.DataFrame,
) -> Sheet:
    table = pd.concat(
        [survival_probabilities, absorption_probabilities, mean_times, exact_moran], ignore_index=True
    )
    table = select(table, set=["moran", "moran_twin"])
    sheet = Sheet(4.3, 4.3)
    for names, quantity, y, colours, stage in (
        ("ab", "survival", SURVIVAL, EDGES, 1),
        ("cd", "absorption", ABSORPTION, SPECIES, 2),
    ):
        panels = sheet.block([list(names), [f"{name} inset" for name in names]], height_ratios=[2, 1])
        for panel, rows in by_game(panels, names, table):
            panel.label(game_text(rows), "", y, ylim=PROBABILITY if stage == 1 else (0.42, 1.03))
            _compare(panel, select(rows, quantity=quantity), colours)
            times = select(rows, quantity=f"T{stage}")
            inset = panels[f"{panel.name} inset"].label("", SK, f"$T_{stage}/K$")
            _compare(inset, divided(times, times.K, f"T{stage}/K"), Look(color=GREY))
    return sheet


def _compare(panel: Panel, rows: pd.DataFrame, colours: Scale | Look) -> None:
    moran, exact = select(rows, set="moran", method=SIMULATION), select(rows, method=EXACT)
    shapes = capacity_markers(moran)
    for look in shapes.looks.values():
        look.label = "Moran, " + look.label.replace("K", "N")
    panel.regimes()
    panel.points(moran, "sK", colours, shapes)
    panel.lines(select(rows, set="moran_twin"), "sK", colours, Look("birth-death, simulated", linestyle="-"))
    each = [unlabelled(exact, "species")] if isinstance(colours, Scale) else []
    panel.lines(
        exact,
        "sK",
        *each,
        unlabelled(exact, "K"),
        Look("Moran, exact", color=INK, linestyle=DOTTED, zorder=5),
    )
