"""T1, T2 and TF, and the predictions for them of Appendices B and E."""

import functools
from collections.abc import Iterator

import pandas as pd

from rpsfix.analytics.times import (
    T1_PER_K,
    absorption_time_from_samples,
    switching_absorption_time,
    uniform_absorption_time,
)
from rpsfix.model.parameters import SPECIES
from rpsfix.model.records import edge_fractions
from rpsfix.paper import labels
from rpsfix.paper.labels import T2_FROM_EDGES
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK, joined
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import THEORY
from rpsfix.results.tables.rows import environment_in, select, weights_in


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.simulated_rows("T1", "T2", "TF"))
    for point in inputs.points("grid"):
        records, time = inputs.records(point), 0.0
        for edge, alpha in zip(SPECIES, point.parameters.gains, strict=True):
            fractions = edge_fractions(records, edge)
            if len(fractions):
                share = len(fractions) / len(records)
                time += share * absorption_time_from_samples(fractions, alpha, point.parameters.K)
        rows.append(point.row("T2", None, time, THEORY, source=T2_FROM_EDGES))
    table = table_of(rows)
    grid, switching = (select(table, set=name, quantity="T2") for name in ("grid", "switching_times"))
    return joined(table, [*_per_K(grid), *_under_switching(switching)])


def _per_K(grid: pd.DataFrame) -> Iterator[pd.DataFrame]:
    yield formula(grid, labels.DISC_TIME, T1_PER_K, quantity="T1/K", s=None, K=None)
    for _, rows in grid.assign(quantity="T2/K").groupby("game"):
        # T2/K depends on sK alone, so K = 1 will do.
        uniform = functools.partial(uniform_absorption_time, r=weights_in(rows), K=1.0)
        yield formula_of_sK(rows, labels.UNIFORM_TIME, uniform)


def _under_switching(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for _, rows in table.groupby("nu"):
        selections = finely(rows.s, 31)
        times = [switching_absorption_time(s, weights_in(rows), environment_in(rows)) for s in selections]
        yield formula(rows, labels.SWITCHING_TIME, times, s=selections)
