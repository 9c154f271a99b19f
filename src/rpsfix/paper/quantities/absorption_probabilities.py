"""φ_i, given the edge, and the formulas for it: Eqs. (15) and (24) to (26)."""

import numpy as np

from rpsfix.analytics.absorption import absorption_from_uniform
from rpsfix.analytics.switching import fast_absorption, slow_absorption, switching_absorption
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, formula_of_sK
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.tidy import Parts, environment_in, gain_in, select, table_of

_UNDER_SWITCHING = {
    labels.EQ24: slow_absorption,
    labels.EQ25: fast_absorption,
    labels.EQ26: switching_absorption,
}


def tabulate(inputs: Inputs) -> Parts:
    yield (table := table_of(inputs.rows("absorption")))
    for _, grid in select(table, set="grid", method=SIMULATION).groupby("game"):
        yield formula_of_sK(grid, labels.EQ15, lambda sK, r: absorption_from_uniform(sK * np.array(r)))
    for _, series in select(table, set="rate_absorption").groupby(["game", "s", "species"]):
        environment, rates = environment_in(series), finely(series.nu)
        for source, absorption in _UNDER_SWITCHING.items():
            values = [absorption(environment.at_rate(nu), gain_in(series)) for nu in rates]
            yield formula(series, source, values, nu=rates)
