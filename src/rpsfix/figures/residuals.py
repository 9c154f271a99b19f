"""Not in the paper: the error of each approximation against sK."""

import pandas as pd

from rpsfix.figures.panel import Panel
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import (
    BLUE,
    DASHED,
    DOTTED,
    EDGE_COLOURS,
    GREEN,
    INK,
    RED,
    S_MEAN_K,
    SK,
    Look,
    Scale,
    equals,
)
from rpsfix.quantities import approximation_residuals as formulas
from rpsfix.quantities.fixation_probabilities import FROM_EDGES
from rpsfix.quantities.table import EXACT, select

PURPLE, LIGHT_BLUE, ORANGE = EDGE_COLOURS
_RESCALING = r"$s\to s(1+\epsilon/2)$"


def draw(approximation_residuals: pd.DataFrame) -> Sheet:
    sheet = Sheet(3.55, 3.2, columns=2)
    a, b, c, d = (sheet.block([[name]], legend_columns=2)[name] for name in "abcd")
    exact = select(approximation_residuals, method=EXACT)
    # The rescaled games are compared at the sK of the zero-sum game that predicts them.
    exact = exact.assign(s=(exact.s * (1 + exact.epsilon / 2)).map("{:.7g}".format).astype(float))
    relative = exact.quantity.str.endswith("relative")
    truth = "exact Moran model, " + equals("N", exact.K.iloc[0])

    a.label(f"Probabilities; {truth}", SK, "largest error", yscale="log", ylim=(3e-5, 1)).regimes()
    sources = {
        formulas.EQ15: Look("Eq. (15)", color=BLUE, linestyle="-"),
        formulas.EQ17: Look("Eq. (17)", color=GREEN, linestyle=DASHED, zorder=3),
        formulas.EQ18: Look("Eq. (18)", color=RED, linestyle="-"),
        formulas.CORRECTED: Look("(18) with 1/6", color=ORANGE, linestyle="-"),
        formulas.CENTRE: Look(r"$\mu_i=1/2$", color=PURPLE, linestyle=DOTTED, zorder=3),
        formulas.RESCALING: Look(_RESCALING, color=INK, linestyle="-"),
    }
    a.lines(
        _largest(exact[~relative]).assign(value=lambda rows: rows.value.abs()), "sK", Scale("source", sources)
    )

    b.label(f"Times; {truth}", SK, "largest relative error").regimes()
    sources = {
        formulas.DISC: Look("$T_1=0.31K$", color=BLUE, linestyle="-"),
        formulas.UNIFORM: Look("$T_2$, uniform edges", color=GREEN, linestyle="-"),
        formulas.RESCALING: Look(f"$T_F$, {_RESCALING}", color=INK, linestyle="-"),
    }
    b.lines(_largest(exact[relative]), "sK", Scale("source", sources))

    rows = select(approximation_residuals, source=formulas.EQ26, set="switching")
    rates = zip(sorted(rows.nu.unique()), (LIGHT_BLUE, BLUE, INK) * rows.nu.nunique(), strict=False)
    looks = Scale("nu", {nu: Look("Eq. (26), " + equals(r"\nu", nu), color=colour) for nu, colour in rates})
    # An edge that few runs reach would show nothing but noise.
    _simulated(
        c,
        r"$\phi_i$ under switching; simulated, noise included",
        S_MEAN_K,
        rows[rows.runs >= 0.05 * rows.runs.max()],
        looks,
    )

    rows = select(approximation_residuals, source=[FROM_EDGES, formulas.EQ27, formulas.EQ28])
    sources = {FROM_EDGES: Look("Eqs. (16), (14), constant $K$", color=GREEN)}
    for source, colour in ((formulas.EQ27, RED), (formulas.EQ28, PURPLE)):
        sources[source] = Look(
            f"{source}, " + equals(r"\nu", select(rows, source=source).nu.iloc[0]), color=colour
        )
    _simulated(
        d, r"$\tilde\phi_i$; simulated, noise included", f"{SK} or {S_MEAN_K}", rows, Scale("source", sources)
    )
    for panel in (b, c, d):
        panel.axes.axhline(0, color=INK, linewidth=0.4, linestyle=DASHED, zorder=0)
    return sheet


def _simulated(panel: Panel, title: str, x: str, rows: pd.DataFrame, looks: Scale) -> None:
    panel.label(title, x, "size of the largest error").regimes()
    largest = _largest(rows)
    flipped = largest.assign(value=-largest.value, low=-largest.high, high=-largest.low)
    panel.points(largest.where(largest.value >= 0, flipped), "sK", looks, Look(markersize=3), joined=True)


def _largest(rows: pd.DataFrame) -> pd.DataFrame:
    """At each point, the row of the species and game with the largest error."""
    rows = rows.dropna(subset="value")
    return rows.loc[rows.value.abs().groupby([rows.source, rows.s, rows.K, rows.nu]).idxmax()]
