"""φ_i, given the edge, and the formulas for it: Eqs. (15) and (24) to (26)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.absorption import absorption_from_uniform
from rpsfix.analytics.switching import fast_absorption, slow_absorption, switching_absorption
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK, joined
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.rows import environment_in, gain_in, select, weights_in

_UNDER_SWITCHING = {
    labels.EQ24: slow_absorption,
    labels.EQ25: fast_absorption,
    labels.EQ26: switching_absorption,
}


def tabulate(inputs: Inputs) -> pd.DataFrame:
    table = table_of(inputs.rows("absorption"))
    grid = select(table, set="grid", method=SIMULATION)
    uniform = (_from_uniform(rows) for _, rows in grid.groupby("game"))
    return joined(table, [*uniform, *_against_rate(select(table, set="rate_absorption"))])


def _from_uniform(grid: pd.DataFrame) -> pd.DataFrame:
    r = np.array(weights_in(grid))
    return formula_of_sK(grid, labels.EQ15, lambda sK: absorption_from_uniform(sK * r))


def _against_rate(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for _, series in table.groupby(["game", "s", "species"]):
        environment, rates = environment_in(series), finely(series.nu)
        for source, absorption in _UNDER_SWITCHING.items():
            values = [absorption(environment.at_rate(nu), gain_in(series)) for nu in rates]
            yield formula(series, source, values, nu=rates)
