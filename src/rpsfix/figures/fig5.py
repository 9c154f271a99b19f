"""Fig. 5: the quasi-stationary law of N, simulated, exact and without demographic noise."""

import numpy as np
import pandas as pd

from rpsfix.figures.curves import environment_of
from rpsfix.figures.panel import formula
from rpsfix.figures.sheet import Sheet
from rpsfix.figures.style import BLUE, DASH_DOTTED, DASHED, DOTTED, INK, RED, Look, equals
from rpsfix.quantities.table import select

# Above this rate the peak is marked by its limit, the harmonic mean, as in the paper's last panel.
_FAST = 5


def draw(size_distributions: pd.DataFrame, exact_sizes: pd.DataFrame) -> Sheet:
    laws = list(select(exact_sizes, quantity="probability").groupby("nu"))
    names = [chr(ord("a") + index) for index in range(len(laws))]
    mosaic = [[*names[index : index + 2], "."][:2] for index in range(0, len(names), 2)]
    sheet = Sheet(2.3 * len(mosaic) + 0.5)
    for panel, (nu, exact) in zip(sheet.block(mosaic, legend_columns=3).values(), laws, strict=True):
        environment = environment_of(exact)
        exact = exact[exact.value > 1e-4 * exact.value.max()]
        simulated = select(size_distributions, quantity="probability", nu=nu)
        sizes = (
            environment.scarce
            + (environment.abundant - environment.scarce) * np.sin(np.linspace(0.01, 1.56, 300)) ** 2
        )
        density = environment.density(sizes, nu)
        top = 1.1 * max(exact.value.max(), density.max() if nu > 1 else 0)
        panel.label(
            equals(r"\nu", nu), "$N$", "probability", xscale="linear", xlim=(0, exact.x.max()), ylim=(0, top)
        )
        panel.lines(
            simulated,
            "x",
            Look("simulated", color=BLUE, tint=0.45, linewidth=2, drawstyle="steps-mid"),
            shaded=True,
        )
        panel.lines(exact, "x", Look("exact", color=INK, linewidth=0.6))
        pdmp = Look(r"approximation $p^*_\nu$, Eq. (21)", color=RED, linestyle=DASHED, linewidth=1.2)
        panel.lines(formula(exact, "Eq. (21)", density, x=sizes), "x", pdmp)
        if nu <= 1:
            for source, K in (("K-", environment.scarce), ("K+", environment.abundant)):
                panel.mark(exact, K, source, Look(r"$K_\pm$", linestyle=DASHED))
        elif nu < _FAST:
            panel.mark(exact, environment.modal_size(nu), "N*", Look("$N^*$", linestyle=DASH_DOTTED))
        else:
            panel.mark(
                exact,
                environment.harmonic_mean,
                "harmonic mean",
                Look(r"harmonic mean of $K_\pm$", linestyle=DOTTED),
            )
    return sheet
