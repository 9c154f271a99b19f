"""φ̃_i, its limits under switching, and the predictions of Eqs. (16) to (18)."""

import functools
from collections.abc import Iterator

import pandas as pd

from rpsfix.analytics.absorption import CORRECTED_SLOPE, PAPER_SLOPE, quasi_neutral_fixation, total_fixation
from rpsfix.analytics.switching import switching_absorption
from rpsfix.model.parameters import SPECIES
from rpsfix.model.switching import switching_of
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK, joined
from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import EXACT, SIMULATION, THEORY
from rpsfix.results.tables.rows import environment_in, select, weights_in
from rpsfix.results.tables.solved_values import within

_LINEAR_UP_TO = 10  # in sK


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = [*inputs.rows("fixation"), *limit_rows(inputs, "fixation", "limits", "inset_limits")]
    for point in filter(inputs.is_solved, inputs.points("rate_fixation", method=EXACT)):
        rows += _from_survival(inputs, point)
    table = table_of(rows)
    grid, switching = (select(table, set=name, method=SIMULATION) for name in ("grid", "switching"))
    return joined(table, [*_quasi_neutral(grid), *_from_even_edges(switching)])


def _quasi_neutral(grid: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for _, rows in grid.groupby("game"):
        for source, slope in ((labels.EQ18, PAPER_SLOPE), (labels.EQ18_CORRECTED, CORRECTED_SLOPE)):
            linear = functools.partial(quasi_neutral_fixation, r=weights_in(rows), slope=slope)
            yield formula_of_sK(rows, source, linear, _LINEAR_UP_TO)


def _from_even_edges(switching: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Eq. (17) with Eq. (26), at the fastest rate."""
    for _, rows in select(switching, nu=switching.nu.max()).groupby("game"):
        environment, selections = environment_in(rows), finely(rows.s, 41)
        absorption = [
            [switching_absorption(environment, s * r) for r in weights_in(rows)] for s in selections
        ]
        yield formula(rows, labels.EQ17_WITH_26, total_fixation(1 / 3, absorption), s=selections)


def _from_survival(inputs: Inputs, point: Point) -> Iterator[Row]:
    parameters = point.parameters
    environment = switching_of(parameters)
    absorption = [switching_absorption(environment, alpha) for alpha in parameters.gains]
    solved = inputs.solution(parameters)
    for species, value in zip(SPECIES, total_fixation(solved.survival, absorption), strict=True):
        predicted = within(value, 2 * solved.error + 1e-9)
        yield point.row("fixation", species, predicted, THEORY, source=labels.FIXATION_FROM_SURVIVAL)
