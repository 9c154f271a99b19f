"""Not in the paper: the error of each approximation against sK, in the solved birth-death model."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.looks import mark_regimes, rate_colours
from rpsfix.plotting.looks import Look, Scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import BLUE, DASHED, DOTTED, GREEN, INK, ORANGE, PURPLE, RED
from rpsfix.plotting.text import ABSORPTION, FIXATION, S_MEAN_K, SK, equals
from rpsfix.results.tables.tidy import WEIGHT_COLUMNS, select

_RESCALING = r"$s\to s(1+\epsilon/2)$"
_PROBABILITIES = {
    labels.EQ15: Look("Eq. (15)", color=BLUE, linestyle="-"),
    labels.EQ17: Look("Eq. (17)", color=GREEN, linestyle=DASHED, zorder=3),
    labels.EQ18: Look("Eq. (18)", color=RED, linestyle="-"),
    labels.EQ18_CORRECTED: Look("(18) with 1/6", color=ORANGE, linestyle="-"),
    labels.EVEN_SHARES: Look(r"$\mu_i=1/2$", color=PURPLE, linestyle=DOTTED, zorder=3),
    labels.RESCALING: Look(_RESCALING, color=INK, linestyle="-"),
}
_TIMES = {
    labels.T1_FROM_DISC: Look("$T_1=0.31K$", color=BLUE, linestyle="-"),
    labels.T2_FROM_UNIFORM: Look("$T_2$, uniform edges", color=GREEN, linestyle="-"),
    labels.RESCALING: Look(f"$T_F$, {_RESCALING}", color=INK, linestyle="-"),
}


def draw(approximation_residuals: pd.DataFrame) -> Sheet:
    sheet = Sheet(Tier(2.7, legend_lines=4), Tier(2.7), columns=2)
    a, b, c, d = map(sheet.panel, "abcd")
    table = approximation_residuals.dropna(subset="value")
    constant = select(table, set="residuals")
    is_time, where = constant.quantity.str.contains("relative"), equals("K", constant.K.max())
    a.label(f"Probabilities at {where}", SK, "largest error", yscale="log", ylim=(3e-5, 1))
    _largest(a, _unsigned(constant[~is_time]), Scale("source", _PROBABILITIES))
    b.label(f"Times at {where}", SK, "largest relative error").baseline(0)
    _largest(b, constant[is_time], Scale("source", _TIMES))

    rows = select(table, source=labels.EQ26, set="switching")
    c.label(f"{ABSORPTION} under switching: Eq. (26)", S_MEAN_K, "largest error").baseline(0)
    _largest(c, _unsigned(rows), rate_colours(rows))
    looks = {labels.FIXATION_FROM_EDGES: Look("Eqs. (16), (14), constant $K$", color=GREEN, linestyle="-")}
    for source, colour in ((labels.EQ27, RED), (labels.EQ28, PURPLE)):
        label = f"{source}, {equals('nu', select(table, source=source).nu.max())}"
        looks[source] = Look(label, color=colour, linestyle="-")
    d.label(FIXATION, f"{SK} or {S_MEAN_K}", "largest error").baseline(0)
    _largest(d, _unsigned(table), Scale("source", looks))
    return sheet


def _largest(panel: Panel, rows: pd.DataFrame, looks: Scale) -> None:
    """At each point, the largest error of any species and game. Each K has a line of its own."""
    rows = rows.loc[rows.value.abs().groupby([rows.source, rows.s, rows.K, rows.nu]).idxmax()]
    # Symmetry can make two of them tie, so the rows do not say which one it was.
    rows = rows.assign(**dict.fromkeys(["game", *WEIGHT_COLUMNS, "species", "epsilon"]))
    mark_regimes(panel)
    for _, part in rows.groupby("K"):
        panel.lines(part, "sK", looks)


def _unsigned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.where(rows.value >= 0, rows.assign(value=-rows.value, low=-rows.high, high=-rows.low))
