"""The look that all figures share: fonts, colours, and what each marker and line stands for."""

import itertools
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from rpsfix.atomic import atomic_file

WIDTH = 7.2  # inches: two columns of a journal
INK, GREY, LIGHT_GREY = "#222222", "#777777", "#bbbbbb"
RED, BLUE, GREEN = SPECIES_COLOURS = "#cc3311", "#1f5fbf", "#009e73"
EDGE_COLOURS = "#7b3294", "#56b4e9", "#e69f00"
EDGE_NAMES = "1,2", "2,3", "3,1"
DOTTED, DASHED, DASH_DOTTED = (0, (1, 1.6)), (0, (4, 2)), (0, (5, 1.5, 1, 1.5))

SK, S_MEAN_K, NU = "$sK$", r"$s\langle K\rangle$", r"$\nu$"
SURVIVAL, ABSORPTION, FIXATION = r"$\phi_{i,i+1}$", r"$\phi_i$", r"$\tilde\phi_i$"

_SETTINGS: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "figure.constrained_layout.w_pad": 0.06,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.labelpad": 2,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.minor.width": 0.4,
    "ytick.minor.width": 0.4,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.8,
    "lines.markeredgewidth": 0.7,
    "lines.scale_dashes": False,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.3,
    "legend.handletextpad": 0.5,
    "legend.labelspacing": 0.3,
    "savefig.dpi": 180,
    "pdf.fonttype": 42,
}


def new_figure(height: float, width: float = WIDTH) -> Figure:
    mpl.rcdefaults()
    mpl.rcParams.update(_SETTINGS)
    return Figure(figsize=(width, height), layout="constrained")


def save_pictures(figure: Figure, png: Path, pdf: Path) -> None:
    """Without dates, so that the same figure gives the same bytes."""
    with atomic_file(png) as file:
        figure.savefig(file, format="png")
    figure.set_layout_engine("none")
    with atomic_file(pdf) as file:
        figure.savefig(file, format="pdf", metadata={"CreationDate": None})


def tinted(colour: Any, amount: float) -> tuple[float, ...]:
    return tuple(part + (1 - part) * amount for part in mpl.colors.to_rgb(colour))


class Look:
    """One entry of a legend. Beside matplotlib's line properties it knows `hollow` and `tint`."""

    def __init__(self, label: str = "", **style: Any) -> None:
        self.label, self.style = label, style


class Scale:
    """A look for each value of a column. Rows are split into one series per value."""

    def __init__(self, column: str, looks: dict[Any, Look]) -> None:
        self.column, self.looks = column, looks


def number_text(value: float) -> str:
    """Mathtext for a parameter: a short decimal, or a power of ten as the paper writes it."""
    if value > 0 and not math.isclose(float(f"{value:.3g}"), value):
        quarters = 4 * math.log10(value)
        if math.isclose(quarters, round(quarters), abs_tol=1e-6):
            divisor = math.gcd(round(quarters), 4)
            return f"10^{{{round(quarters) // divisor}/{4 // divisor}}}"
    return f"{value:.5g}"


def equals(symbol: str, value: float) -> str:
    return f"${symbol}={number_text(value)}$"


def scale(
    rows: pd.DataFrame,
    column: str,
    styles: Sequence[dict[str, Any]],
    label: Callable[[Any], str] | None = None,
) -> Scale:
    """The styles in turn, from the largest value of the column down."""
    symbol = {"nu": r"\nu", "epsilon": r"\epsilon"}.get(column, column)
    label = label or (lambda value: equals(symbol, value))
    values = sorted(rows[column].dropna().unique(), reverse=True)
    return Scale(
        column, {value: Look(label(value), **style) for value, style in zip(values, itertools.cycle(styles))}
    )


def markers(rows: pd.DataFrame, column: str, shapes: str = "osD^v") -> Scale:
    return scale(rows, column, [{"marker": shape} for shape in shapes])


def capacity_markers(rows: pd.DataFrame) -> Scale:
    return markers(rows, "K", ">oDs^")


def fills(rows: pd.DataFrame, column: str) -> Scale:
    """Open symbols for the larger of two values, and filled ones for the smaller."""
    looks = scale(rows, column, [{"hollow": True}, {"hollow": False}])
    for look in looks.looks.values():
        look.label = f"{'open' if look.style['hollow'] else 'filled'}: {look.label}"
    return looks


def game_text(rows: pd.DataFrame) -> str:
    """The weights in whole numbers where they have a short form, as in (1, 5, 5)/11."""
    weights = rows.iloc[0][["r_1", "r_2", "r_3"]].to_numpy(float)
    for total in range(3, 50):
        if abs(weights * total - (weights * total).round()).max() < 1e-7:
            return r"$\vec{r}=(" + ",".join(f"{weight * total:.0f}" for weight in weights) + f")/{total}$"
    return r"$\vec{r}=(" + ",".join(f"{weight:.2g}" for weight in weights) + ")$"


def game_colours(rows: pd.DataFrame) -> Scale:
    colours = {"r0": INK, "r1": GREEN, "r2": BLUE}
    return Scale(
        "game", {game: Look(game_text(part), color=colours[game]) for game, part in rows.groupby("game")}
    )


SPECIES = Scale("species", {i + 1: Look(f"species {i + 1}", color=SPECIES_COLOURS[i]) for i in range(3)})
EDGES = Scale("species", {i + 1: Look(f"edge ({EDGE_NAMES[i]})", color=EDGE_COLOURS[i]) for i in range(3)})
