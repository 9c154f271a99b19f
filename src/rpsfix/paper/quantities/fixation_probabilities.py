"""φ̃_i, its limits under switching, and the predictions that start from simulated edges."""

import functools
from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import (
    CORRECTED_SLOPE,
    PAPER_SLOPE,
    absorption_from,
    quasi_neutral_fixation,
    total_fixation,
)
from rpsfix.analytics.switching import switching_absorption
from rpsfix.model.environment import environment_of
from rpsfix.model.parameters import SPECIES
from rpsfix.model.records import edge_fractions
from rpsfix.paper import labels
from rpsfix.paper.labels import FIXATION_FROM_EDGES, FIXATION_FROM_SURVIVAL
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK, joined
from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import SIMULATION, THEORY
from rpsfix.results.tables.rows import environment_in, select, weights_in
from rpsfix.results.uncertain import Uncertain

_LINEAR_UP_TO = 10  # in sK


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = [*inputs.simulated_rows("fixation"), *limit_rows(inputs, "fixation", "limits", "inset_limits")]
    for point in inputs.points("grid"):
        rows += _from_edges(inputs, point)
    for point in inputs.points("rate_fixation"):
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


def _from_edges(inputs: Inputs, point: Point) -> Iterator[Row]:
    """Each run's chance for each species, from where it reached the edge; Eq. (16) is their mean."""
    records = inputs.records(point)
    on_edge = records["edge"][:, None] == np.array(SPECIES)
    strengths = np.array(point.parameters.gains)[records["edge"] - 1] * point.parameters.K
    chances = total_fixation(on_edge, absorption_from(edge_fractions(records), strengths)[:, None])
    for species, column in zip(SPECIES, chances.T, strict=True):
        value = Uncertain.normal(column.mean(), column.std() / np.sqrt(len(column)), len(column))
        yield point.row("fixation", species, value, THEORY, source=FIXATION_FROM_EDGES)


def _from_survival(inputs: Inputs, point: Point) -> Iterator[Row]:
    parameters = point.parameters
    environment = environment_of(parameters)
    absorption = [switching_absorption(environment, alpha) for alpha in parameters.gains]
    fixation = total_fixation(inputs.result(parameters, point.runs).survival, absorption)
    for species, value in zip(SPECIES, fixation, strict=True):
        yield point.row("fixation", species, value, THEORY, source=FIXATION_FROM_SURVIVAL)
