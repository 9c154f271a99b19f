"""The look that all figures share: sizes, fonts, colours and dashes."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from rpsfix.support.atomic import atomic_file

WIDTH = 7.2  # inches: two columns of a journal
INK, GREY, LIGHT_GREY = "#222222", "#777777", "#bbbbbb"
RED, BLUE, GREEN = SPECIES_COLOURS = "#cc3311", "#1f5fbf", "#009e73"
PURPLE, LIGHT_BLUE, ORANGE = EDGE_COLOURS = "#7b3294", "#56b4e9", "#e69f00"
DOTTED, DASHED, DASH_DOTTED = (0, (1, 1.6)), (0, (4, 2)), (0, (5, 1.5, 1, 1.5))
PROBABILITY_RANGE = (-0.04, 1.04)

_SETTINGS: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "figure.constrained_layout.w_pad": 0.06,
    "figure.constrained_layout.wspace": 0.04,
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
    "lines.markersize": 4.2,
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


def new_figure(height: float) -> Figure:
    mpl.rcdefaults()
    mpl.rcParams.update(_SETTINGS)
    return Figure(figsize=(WIDTH, height), layout="constrained")


def save_pictures(figure: Figure, png: Path, pdf: Path) -> None:
    """Without dates, so that the same figure gives the same bytes."""
    with atomic_file(png) as file:
        figure.savefig(file, format="png")
    figure.set_layout_engine("none")
    with atomic_file(pdf) as file:
        figure.savefig(file, format="pdf", metadata={"CreationDate": None})


def tinted(colour: Any, amount: float) -> tuple[float, ...]:
    return tuple(part + (1 - part) * amount for part in mpl.colors.to_rgb(colour))
