"""φ̃_i and TF at epsilon ≠ 0, and their residuals against epsilon = 0 at s (1 + epsilon/2) (Sec. 5)."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.analytics.absorption import selection_factor
from rpsfix.model.parameters import SPECIES
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import joined
from rpsfix.paper.quantities.interpolation import interpolate
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import SIMULATION, THEORY
from rpsfix.results.tables.rows import select

_SOURCE = "against epsilon = 0, interpolated in s"


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.simulated_rows("fixation", "TF"))
    zero_sum: dict[Point, list[Point]] = {}
    for point in inputs.points():
        if point.parameters.epsilon == 0:
            zero_sum.setdefault(point.at(s=0.0), []).append(point)
    for point in inputs.points():
        s, epsilon = point.parameters.s, point.parameters.epsilon
        if epsilon == 0:
            continue
        baseline = zero_sum[point.at(s=0.0, epsilon=0.0)]
        for quantity, species in [*(("fixation", species) for species in SPECIES), ("TF", None)]:
            curve = {other.parameters.s: inputs.estimate(other, quantity, species) for other in baseline}
            if expected := interpolate(curve, s * selection_factor(epsilon), order=2):
                found = inputs.estimate(point, quantity, species)
                residual = found - expected if species else found / expected - 1.0
                name = "fixation residual" if species else "TF relative residual"
                rows.append(point.row(name, species, residual, SIMULATION, source=_SOURCE))
    table = table_of(rows)
    return joined(table, _rescaled(table))


def _rescaled(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The zero-sum rows, as a prediction for each other epsilon. The column `x` keeps their own s."""
    zero_sum = select(table, epsilon=0).assign(method=THEORY, source=labels.RESCALED)
    for epsilon in sorted(set(table.epsilon) - {0.0}):
        yield zero_sum.assign(x=zero_sum.s, s=zero_sum.s / selection_factor(epsilon), epsilon=epsilon)
