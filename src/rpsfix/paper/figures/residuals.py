"""Not in the paper: the error of each approximation against sK."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.paper.figures.looks import mark_regimes
from rpsfix.plotting.looks import Look, Scale, scale
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import BLUE, DASHED, DOTTED, GREEN, INK, LIGHT_BLUE, ORANGE, PURPLE, RED
from rpsfix.plotting.text import ABSORPTION, FIXATION, S_MEAN_K, SK, equals, settings_text
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.rows import select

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
    _against_exact(a, b, select(approximation_residuals, method=EXACT))
    _absorption(c, select(approximation_residuals, source=labels.EQ26, set="switching"))
    _fixation(
        d, select(approximation_residuals, source=[labels.FIXATION_FROM_EDGES, labels.EQ27, labels.EQ28])
    )
    return sheet


def _against_exact(probabilities: Panel, times: Panel, rows: pd.DataFrame) -> None:
    # The rescaled games are compared at the sK of the zero-sum game that predicts them.
    rows = rows.assign(s=rows.x.fillna(rows.s).map("{:.7g}".format).astype(float))
    relative, truth = (
        rows.quantity.str.endswith("relative"),
        "exact Moran model, " + equals("N", rows.K.iloc[0]),
    )
    mark_regimes(
        probabilities.label(f"Probabilities; {truth}", SK, "largest error", yscale="log", ylim=(3e-5, 1))
    )
    probabilities.lines(_unsigned(_largest(rows[~relative])), "sK", Scale("source", _PROBABILITIES))
    mark_regimes(times.label(f"Times; {truth}", SK, "largest relative error"))
    times.lines(_largest(rows[relative]), "sK", Scale("source", _TIMES))
    times.baseline(0)


def _absorption(panel: Panel, rows: pd.DataFrame) -> None:
    shades = (Look(color=colour, marker="o") for colour in (INK, BLUE, LIGHT_BLUE))
    looks = scale(rows, "nu", *shades, label="Eq. (26), {}")
    # An edge that few runs reach would show nothing but noise.
    common = rows[rows.runs >= 0.05 * rows.runs.max()]
    _against_simulation(panel, common, f"{ABSORPTION} under switching", S_MEAN_K, looks)


def _fixation(panel: Panel, rows: pd.DataFrame) -> None:
    looks = {labels.FIXATION_FROM_EDGES: Look("Eqs. (16), (14), constant $K$", color=GREEN, marker="o")}
    for source, colour in ((labels.EQ27, RED), (labels.EQ28, PURPLE)):
        looks[source] = Look(
            f"{source}, {settings_text(select(rows, source=source), 'nu')}", color=colour, marker="o"
        )
    _against_simulation(panel, rows, FIXATION, f"{SK} or {S_MEAN_K}", Scale("source", looks))


def _against_simulation(panel: Panel, rows: pd.DataFrame, title: str, x: str, looks: Scale) -> None:
    mark_regimes(panel.label(f"{title}; simulated, noise included", x, "size of the largest error"))
    panel.points(_unsigned(_largest(rows)), "sK", looks, joined=True)
    panel.baseline(0)


def _largest(rows: pd.DataFrame) -> pd.DataFrame:
    """At each point, the row of the species and game with the largest error."""
    rows = rows.dropna(subset="value")
    return rows.loc[rows.value.abs().groupby([rows.source, rows.s, rows.K, rows.nu]).idxmax()]


def _unsigned(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.where(rows.value >= 0, rows.assign(value=-rows.value, low=-rows.high, high=-rows.low))
