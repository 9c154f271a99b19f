"""Not in the paper: simulated estimates against solved values, in standard errors, beside the normal law."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from rpsfix.paper import labels
from rpsfix.plotting.looks import Look, line_style
from rpsfix.plotting.sheet import Sheet, Tier
from rpsfix.plotting.style import BLUE, INK
from rpsfix.results.tables.tidy import select

_NORMAL_LAW = Look("standard normal law", color=INK, linestyle="-", linewidth=0.8)
_SCORES = Look("simulation minus solution, in standard errors", color=BLUE, tint=0.5)
_REACH = 4.5


def draw(agreement_scores: pd.DataFrame) -> Sheet:
    summary = select(agreement_scores, set="summary")
    found = dict(zip(summary.quantity, summary.value, strict=True))
    scores = select(agreement_scores, source=labels.NORMAL_SCORE).sort_values("value", kind="stable")
    sheet, normal = Sheet(Tier(2.5, legend_lines=1)), NormalDist()
    density, quantiles = sheet.block([["a", "b"]]).values()

    title = f"{found['normal scores']:,.0f} scores, standard deviation {found['standard deviation']:.2f}"
    z = np.linspace(-_REACH, _REACH, 181)
    density.label(title, "score", "density", "linear")
    density.axes.plot(z, list(map(normal.pdf, z)), **line_style(_NORMAL_LAW))
    if len(scores):
        density.axes.hist(scores.value, bins=z[::5].tolist(), density=True, **line_style(_SCORES))

    outcome = "passed" if found["passed"] else "FAILED"
    title = f"Largest of all {found['scores']:,.0f}: {found['largest score']:.2f}; tests {outcome}"
    expected = [normal.inv_cdf((rank + 0.5) / len(scores)) for rank in range(len(scores))]
    quantiles.label(title, "quantile of the normal law", "score", "linear")
    quantiles.axes.plot(expected, scores.value, ".", markersize=3, **line_style(_SCORES))
    quantiles.axes.plot(z, z, **line_style(_NORMAL_LAW))

    density.legend.add(_SCORES, "area")
    density.legend.add(_NORMAL_LAW, "line")
    density.record(summary, "summary")
    quantiles.record(scores.assign(x=expected), "scores")
    return sheet
