"""Fig. 5: the quasi-stationary law of N, simulated, exact and without demographic noise."""

import pandas as pd

from rpsfix.paper import labels
from rpsfix.plotting.looks import SOLVED, Look
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import BLUE, DASH_DOTTED, DASHED, DOTTED, RED
from rpsfix.plotting.text import equals
from rpsfix.results.tables.tidy import select

_SIMULATED = Look("simulated", color=BLUE, tint=0.45, linewidth=2, drawstyle="steps-mid")
_PDMP = Look("approx. (21)", color=RED, linestyle=DASHED, linewidth=1.2)
# On top, as Eq. (21) rises along these very lines.
_CAPACITIES = Look(r"$K_\pm$", linestyle=(0, (9, 2)), linewidth=0.5, zorder=3)
_PEAKS = {
    "K-": _CAPACITIES,
    "K+": _CAPACITIES,
    labels.MODAL_SIZE: Look("$N^*$", linestyle=DASH_DOTTED),
    labels.HARMONIC_MEAN: Look(r"harmonic mean of $K_\pm$", linestyle=DOTTED),
}


def draw(size_distributions: pd.DataFrame, exact_sizes: pd.DataFrame) -> Sheet:
    laws = select(exact_sizes, set="size_law", quantity="probability").groupby("nu")
    names = [chr(ord("a") + index) for index in range(len(laws))]
    mosaic = [[*names[index : index + 2], "."][:2] for index in range(0, len(names), 2)]
    sheet = Sheet(Tier(2.35 * len(mosaic), legend_lines=1))
    for panel, (nu, exact) in zip(sheet.block(mosaic).values(), laws, strict=True):
        visible = exact[exact.value > 1e-4 * exact.value.max()]
        predicted = select(exact_sizes, source=labels.EQ21, quantity="probability", nu=nu)
        _laws(panel, select(size_distributions, quantity="probability", nu=nu), visible, predicted)
        for peak in select(exact_sizes, quantity="peak", nu=nu).itertuples():
            panel.mark(exact, peak.value, peak.source, _PEAKS[peak.source])
    return sheet


def _laws(panel: Panel, simulated: pd.DataFrame, exact: pd.DataFrame, predicted: pd.DataFrame) -> None:
    nu = exact.nu.iloc[0]
    top = 1.1 * max(exact.value.max(), predicted.value.max() if nu > 1 else 0)
    title = equals("nu", nu)
    panel.label(title, "$N$", "probability", "linear", xlim=(0, exact.x.max()), ylim=(0, top))
    panel.axes.locator_params("y", nbins=4)
    panel.lines(simulated, "x", _SIMULATED, shaded=True)
    panel.lines(exact, "x", SOLVED)
    panel.lines(predicted, "x", _PDMP)
