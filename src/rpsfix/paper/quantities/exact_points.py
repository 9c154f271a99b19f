"""Every observable of a set of points, from the master equation."""

import pandas as pd

from rpsfix.exact.fixation import solve_fixation
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = []
    for point in inputs.points():
        parameters = point.parameters
        if inputs.settings["exact"]["largest_size"] >= parameters.K:
            # A start that is not the centre shows as the share of species 1, in the column `x`.
            start = parameters.initial[0] / parameters.K if parameters.initial else None
            for (quantity, species), value in solve_fixation(parameters).entries().items():
                rows.append(point.row(quantity, species, value, EXACT, x=start))
    return table_of(rows)
