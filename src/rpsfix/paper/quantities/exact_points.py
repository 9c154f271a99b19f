"""Every observable of some sets of points, from the master equation."""

import pandas as pd

from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.types import QUANTITIES


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = []
    for point in inputs.points():
        parameters = point.parameters
        if inputs.settings["exact"]["largest_size"] >= parameters.K:
            # A start that is not the centre shows as the share of species 1, in the column `x`.
            start = parameters.initial[0] / parameters.K if parameters.initial else None
            rows += [row | {"x": start} for row in inputs.rows_at(point, *QUANTITIES)]
    return table_of(rows)
