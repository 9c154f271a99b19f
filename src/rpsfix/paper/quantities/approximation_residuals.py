"""The solved birth-death model minus each approximation of the paper. `source` names the formula."""

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import (
    CORRECTED_SLOPE,
    absorption_from_uniform,
    quasi_neutral_fixation,
    total_fixation,
)
from rpsfix.analytics.switching import switching_absorption
from rpsfix.analytics.times import T1_PER_K, uniform_absorption_time
from rpsfix.model.parameters import SPECIES, weights_of
from rpsfix.paper import labels
from rpsfix.paper.quantities.epsilon_collapse import residual_rows
from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.tidy import (
    Parts,
    environment_in,
    estimate_in,
    gain_in,
    select,
    table_of,
    with_estimate,
)


def tabulate(inputs: Inputs) -> Parts:
    for point in inputs.points("residuals", "grid"):
        yield from (residual_rows if point.parameters.epsilon else _constant_formulas)(inputs, point)
    solved = table_of(inputs.rows("absorption", "fixation", sets=["grid", "switching", "rate_dependence"]))
    switching = select(solved, quantity="absorption", set=["switching", "rate_dependence"])
    for row in switching.itertuples(index=False):
        predicted = switching_absorption(environment_in(row), gain_in(row))
        yield with_estimate(row, estimate_in(row) - predicted, source=labels.EQ26)
    predicted = table_of([*limit_rows(inputs, "fixation", "limits"), inputs.tables["exact_arrivals"]])
    yield from _fixation(*(select(table, quantity="fixation") for table in (solved, predicted)))


def _constant_formulas(inputs: Inputs, point: Point) -> Parts:
    s, r, K = point.parameters.s, weights_of(point.parameters), point.parameters.K
    absorption = absorption_from_uniform(np.array(point.parameters.gains) * K)
    for source, quantity, predicted in (
        (labels.EQ15, "absorption", absorption),
        (labels.EQ17, "fixation", total_fixation(1 / 3, absorption)),
        (labels.EQ18, "fixation", quasi_neutral_fixation(s * K, r)),
        (labels.EQ18_CORRECTED, "fixation", quasi_neutral_fixation(s * K, r, CORRECTED_SLOPE)),
        (labels.EVEN_SHARES, "mu", np.full(3, 1 / 2)),
    ):
        for species, value in zip(SPECIES, predicted, strict=True):
            residual = inputs.estimate(point, quantity, species) - value
            yield point.row(quantity, species, residual, EXACT, source=source)
    for source, quantity, time in (
        (labels.T1_FROM_DISC, "T1", T1_PER_K * K),
        (labels.T2_FROM_UNIFORM, "T2", uniform_absorption_time(s, r, K)),
    ):
        residual = inputs.estimate(point, quantity) / time - 1.0
        yield point.row(f"{quantity} relative", None, residual, EXACT, source=source)


def _fixation(solved: pd.DataFrame, predicted: pd.DataFrame) -> Parts:
    grid, switching = (select(solved, set=name) for name in ("grid", "switching"))
    for source, truth, formula in (
        (labels.FIXATION_FROM_EDGES, grid, select(predicted, source=labels.FIXATION_FROM_EDGES)),
        (labels.EQ27, select(switching, nu=switching.nu.max()), select(predicted, source=labels.FAST)),
        (labels.EQ28, select(switching, nu=switching.nu.min()), select(predicted, source=labels.SLOW)),
    ):
        for row in truth.itertuples(index=False):
            for match in select(formula, game=row.game, s=row.s, K=row.K, species=row.species).itertuples():
                yield with_estimate(row, estimate_in(row) - estimate_in(match), source=source)
