"""Truth minus formula, for each approximation of the paper. `source` names the formula.

At constant K the truth is the exact Moran model, from which the formulas are derived. Elsewhere it
is the birth-death simulation.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import (
    CORRECTED_SLOPE,
    absorption_from_uniform,
    quasi_neutral_fixation,
    selection_factor,
    total_fixation,
)
from rpsfix.analytics.switching import switching_absorption
from rpsfix.analytics.times import T1_PER_K, uniform_absorption_time
from rpsfix.exact.fixation import solve_fixation
from rpsfix.model.parameters import SPECIES, weights_of
from rpsfix.paper import labels
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.rows import environment_in, estimate_in, gain_in, select, with_estimate
from rpsfix.results.types import ExactResult


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows: list[Row] = []
    for point in inputs.points():
        exact = solve_fixation(point.parameters)
        rows += _constant_formulas(point, exact)
        rows += _rescaling(point, exact, inputs.settings["fig9"]["epsilon"])
    rows += _switching_absorption(inputs.tables["absorption_probabilities"])
    rows += _simulated_fixation(inputs.tables["fixation_probabilities"])
    return table_of(rows)


def _constant_formulas(point: Point, exact: ExactResult) -> Iterator[Row]:
    s, r, K = point.parameters.s, weights_of(point.parameters), point.parameters.K
    absorption = absorption_from_uniform(np.array(point.parameters.gains) * K)
    for source, quantity, predicted in (
        (labels.EQ15, "absorption", absorption),
        (labels.EQ17, "fixation", total_fixation(1 / 3, absorption)),
        (labels.EQ18, "fixation", quasi_neutral_fixation(s * K, r)),
        (labels.EQ18_CORRECTED, "fixation", quasi_neutral_fixation(s * K, r, CORRECTED_SLOPE)),
        (labels.EVEN_SHARES, "mu", np.full(3, 1 / 2)),
    ):
        residuals = np.array(getattr(exact, quantity), float) - predicted
        for species, residual in zip(SPECIES, residuals, strict=True):
            yield point.row(quantity, species, residual, EXACT, source=source)
    for source, quantity, ratio in (
        (labels.T1_FROM_DISC, "T1 relative", exact.T1 / (T1_PER_K * K)),
        (labels.T2_FROM_UNIFORM, "T2 relative", exact.T2 / uniform_absorption_time(s, r, K)),
    ):
        yield point.row(quantity, None, ratio - 1, EXACT, source=source)


def _rescaling(point: Point, zero_sum: ExactResult, epsilons: list[float]) -> Iterator[Row]:
    """The games whose rescaled selection is the point's s, so that `zero_sum` is their prediction."""
    labelled = {"source": labels.RESCALING, "x": point.parameters.s}
    for epsilon in epsilons:
        shifted = point.at(s=point.parameters.s / selection_factor(epsilon), epsilon=epsilon)
        if max(shifted.parameters.losses) <= 1:
            truth = solve_fixation(shifted.parameters)
            for species, found, expected in zip(SPECIES, truth.fixation, zero_sum.fixation, strict=True):
                yield shifted.row("fixation", species, found - expected, EXACT, **labelled)
            yield shifted.row("TF relative", None, truth.TF / zero_sum.TF - 1, EXACT, **labelled)


def _switching_absorption(absorption: pd.DataFrame) -> Iterator[Row]:
    for row in select(absorption, set=["switching", "precise"]).itertuples(index=False):
        predicted = switching_absorption(environment_in(row), gain_in(row))
        yield with_estimate(row, estimate_in(row) - predicted, source=labels.EQ26)


def _simulated_fixation(fixation: pd.DataFrame) -> Iterator[Row]:
    grid, limits, switching = (select(fixation, set=name) for name in ("grid", "limits", "switching"))
    from_edges = labels.FIXATION_FROM_EDGES
    for source, truth, formula in (
        (from_edges, select(grid, method=SIMULATION), select(grid, source=from_edges)),
        (labels.EQ27, select(switching, nu=switching.nu.max()), select(limits, source=labels.FAST)),
        (labels.EQ28, select(switching, nu=switching.nu.min()), select(limits, source=labels.SLOW)),
    ):
        for row in truth.itertuples(index=False):
            predicted = select(formula, game=row.game, s=row.s, K=row.K, species=row.species).iloc[0]
            yield with_estimate(row, estimate_in(row) - estimate_in(predicted), source=source)
