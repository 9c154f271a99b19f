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
    total_fixation,
)
from rpsfix.analytics.pdmp import Environment
from rpsfix.analytics.times import T1_PER_K, uniform_absorption_time
from rpsfix.exact.fixation import solve_fixation
from rpsfix.quantities.fixation_probabilities import FROM_EDGES
from rpsfix.quantities.inputs import SPECIES, Inputs, Point
from rpsfix.quantities.switching_limits import FAST, SLOW
from rpsfix.quantities.table import EXACT, SIMULATION, Row, select, table_of, uncertain, value_columns

EQ15, EQ17, EQ18, CORRECTED = "Eq. (15)", "Eq. (17)", "Eq. (18)", "Eq. (18) with 1/6"
EQ26, EQ27, EQ28 = "Eq. (26)", "Eq. (27)", "Eq. (28)"
CENTRE, DISC, UNIFORM, RESCALING = "mu = 1/2", "T1 = 0.31 K", "T2 from uniform edges", "s (1 + epsilon/2)"


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows: list[Row] = []
    for point in inputs.points():
        rows += _against_exact(point, inputs.settings["fig9"]["epsilon"])
    rows += _switching_absorption(inputs.tables["absorption_probabilities"])
    fixation = inputs.tables["fixation_probabilities"]
    switching = select(fixation, set="switching")
    for truth, formula, source in (
        (select(fixation, set="grid", method=SIMULATION), select(fixation, source=FROM_EDGES), FROM_EDGES),
        (select(switching, nu=switching.nu.max()), select(fixation, set="limits", source=FAST), EQ27),
        (select(switching, nu=switching.nu.min()), select(fixation, set="limits", source=SLOW), EQ28),
    ):
        for row in truth.itertuples(index=False):
            predicted = select(formula, game=row.game, s=row.s, K=row.K, species=row.species).iloc[0]
            rows.append(
                row._asdict() | value_columns(uncertain(row) - uncertain(predicted)) | {"source": source}
            )
    return table_of(rows)


def _against_exact(point: Point, epsilons: list[float]) -> Iterator[Row]:
    parameters = point.parameters
    s, r, K = parameters.s, parameters.r, parameters.K
    exact = solve_fixation(parameters)
    absorption = absorption_from_uniform(np.array(parameters.gains) * K)
    for source, quantity, predicted in (
        (EQ15, "absorption", absorption),
        (EQ17, "fixation", total_fixation(1 / 3, absorption)),
        (EQ18, "fixation", quasi_neutral_fixation(s * K, r)),
        (CORRECTED, "fixation", quasi_neutral_fixation(s * K, r, CORRECTED_SLOPE)),
        (CENTRE, "mu", np.full(3, 1 / 2)),
    ):
        for species, residual in zip(
            SPECIES, np.array(getattr(exact, quantity), float) - predicted, strict=True
        ):
            yield point.row(quantity, species, residual, EXACT, source=source)
    yield point.row("T1 relative", None, exact.T1 / (T1_PER_K * K) - 1, EXACT, source=DISC)
    yield point.row(
        "T2 relative", None, exact.T2 / uniform_absorption_time(s, r, K) - 1, EXACT, source=UNIFORM
    )

    # The game whose rescaled selection is s, so that the solution above is its prediction.
    for epsilon in epsilons:
        shifted = point.at(s=s / (1 + epsilon / 2), epsilon=epsilon)
        if max(shifted.parameters.losses) <= 1:
            truth = solve_fixation(shifted.parameters)
            for species, found, expected in zip(SPECIES, truth.fixation, exact.fixation, strict=True):
                yield shifted.row("fixation", species, found - expected, EXACT, source=RESCALING)
            yield shifted.row("TF relative", None, truth.TF / exact.TF - 1, EXACT, source=RESCALING)


def _switching_absorption(absorption: pd.DataFrame) -> Iterator[Row]:
    for row in select(absorption, set=["switching", "precise"]).itertuples(index=False):
        alpha = row.s * getattr(row, f"r_{row.species}")
        predicted = Environment(row.K, row.gamma).absorption(alpha, row.nu)
        yield row._asdict() | value_columns(uncertain(row) - predicted) | {"source": EQ26}
