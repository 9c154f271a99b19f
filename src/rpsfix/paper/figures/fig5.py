"""Fig. 5: the quasi-stationary law of N, simulated, exact and without demographic noise."""

import numpy as np
import pandas as pd

from rpsfix.analytics.pdmp import density, modal_size
from rpsfix.plotting.looks import Look
from rpsfix.plotting.panel import Panel
from rpsfix.plotting.series import formula
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import BLUE, DASH_DOTTED, DASHED, DOTTED, INK, RED
from rpsfix.plotting.text import equals
from rpsfix.results.tables.rows import environment_in, select

# Above this rate the peak is marked by its limit, the harmonic mean, as in the paper's last panel.
_FAST = 5
_SIMULATED = Look("simulated", color=BLUE, tint=0.45, linewidth=2, drawstyle="steps-mid")
_EXACT = Look("exact", color=INK, linewidth=0.6)
_PDMP = Look("approx. (21)", color=RED, linestyle=DASHED, linewidth=1.2)
# On top, as Eq. (21) rises along these very lines.
_CAPACITIES = Look(r"$K_\pm$", linestyle=(0, (9, 2)), linewidth=0.5, zorder=3)


def draw(size_distributions: pd.DataFrame, exact_sizes: pd.DataFrame) -> Sheet:
    laws = select(exact_sizes, quantity="probability").groupby("nu")
    names = [chr(ord("a") + index) for index in range(len(laws))]
    mosaic = [[*names[index : index + 2], "."][:2] for index in range(0, len(names), 2)]
    sheet = Sheet(Tier(2.35 * len(mosaic), legend_lines=1))
    for panel, (nu, exact) in zip(sheet.block(mosaic).values(), laws, strict=True):
        visible = exact[exact.value > 1e-4 * exact.value.max()]
        _laws(panel, select(size_distributions, quantity="probability", nu=nu), visible)
        _peaks(panel, exact)
    return sheet


def _laws(panel: Panel, simulated: pd.DataFrame, exact: pd.DataFrame) -> None:
    environment = environment_in(exact)
    scarce, abundant = environment.capacities
    # Denser towards K- and K+, where Eq. (21) diverges if nu < 1.
    sizes = scarce + (abundant - scarce) * np.sin(np.linspace(0.01, 1.56, 300)) ** 2
    predicted = density(environment, sizes)
    top = 1.1 * max(exact.value.max(), predicted.max() if environment.nu > 1 else 0)
    title = equals("nu", environment.nu)
    panel.label(title, "$N$", "probability", "linear", xlim=(0, exact.x.max()), ylim=(0, top))
    panel.axes.locator_params("y", nbins=4)
    panel.lines(simulated, "x", _SIMULATED, shaded=True)
    panel.lines(exact, "x", _EXACT)
    panel.lines(formula(exact, "Eq. (21)", predicted, x=sizes), "x", _PDMP)


def _peaks(panel: Panel, rows: pd.DataFrame) -> None:
    environment = environment_in(rows)
    if environment.nu <= 1:
        for source, K in zip(("K-", "K+"), environment.capacities, strict=True):
            panel.mark(rows, K, source, _CAPACITIES)
    elif environment.nu < _FAST:
        panel.mark(rows, modal_size(environment), "N*", Look("$N^*$", linestyle=DASH_DOTTED))
    else:
        look = Look(r"harmonic mean of $K_\pm$", linestyle=DOTTED)
        panel.mark(rows, environment.harmonic_mean, "harmonic mean", look)
