"""T1, T2 and TF, and the predictions for them of Appendices B and E."""

import functools
from collections.abc import Iterator

import pandas as pd

from rpsfix.analytics.times import T1_PER_K, switching_absorption_time, uniform_absorption_time
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK, joined
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.rows import environment_in, select, weights_in


def tabulate(inputs: Inputs) -> pd.DataFrame:
    table = table_of(inputs.rows("T1", "T2", "TF"))
    grid, switching = (
        select(table, set=name, quantity="T2", method=SIMULATION) for name in ("grid", "switching_times")
    )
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
