"""φ̃_i, its limits under switching, and the predictions of Eqs. (16) to (18)."""

import functools

import pandas as pd

from rpsfix.analytics.absorption import CORRECTED_SLOPE, PAPER_SLOPE, quasi_neutral_fixation, total_fixation
from rpsfix.analytics.switching import switching_absorption
from rpsfix.model.parameters import SPECIES
from rpsfix.model.switching import switching_of
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK
from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.methods import EXACT, SIMULATION, THEORY
from rpsfix.results.tables.tidy import Parts, environment_in, select, table_of, weights_in
from rpsfix.results.uncertain import within

_LINEAR_UP_TO = 10  # in sK


def tabulate(inputs: Inputs) -> Parts:
    yield from (rows := [*inputs.rows("fixation"), *limit_rows(inputs, "fixation", "limits", "inset_limits")])
    for point in filter(inputs.is_solved, inputs.points("rate_fixation", method=EXACT)):
        yield from _from_survival(inputs, point)
    simulated = select(table_of(rows), method=SIMULATION)
    for _, grid in select(simulated, set="grid").groupby("game"):
        for source, slope in ((labels.EQ18, PAPER_SLOPE), (labels.EQ18_CORRECTED, CORRECTED_SLOPE)):
            linear = functools.partial(quasi_neutral_fixation, slope=slope)
            yield formula_of_sK(grid, source, linear, _LINEAR_UP_TO)
    yield from _from_even_edges(select(simulated, set="switching"))


def _from_even_edges(switching: pd.DataFrame) -> Parts:
    """Eq. (17) with Eq. (26), at the fastest rate."""
    for _, rows in select(switching, nu=switching.nu.max()).groupby("game"):
        environment, selections, r = environment_in(rows), finely(rows.s, 41), weights_in(rows)
        absorption = [[switching_absorption(environment, s * weight) for weight in r] for s in selections]
        yield formula(rows, labels.EQ17_WITH_26, total_fixation(1 / 3, absorption), s=selections)


def _from_survival(inputs: Inputs, point: Point) -> Parts:
    parameters = point.parameters
    environment = switching_of(parameters)
    absorption = [switching_absorption(environment, alpha) for alpha in parameters.gains]
    solved = inputs.solution(parameters)
    for species, value in zip(SPECIES, total_fixation(solved.survival, absorption), strict=True):
        predicted = within(value, 2 * solved.error + 1e-9)
        yield point.row("fixation", species, predicted, THEORY, source=labels.FIXATION_FROM_SURVIVAL)
