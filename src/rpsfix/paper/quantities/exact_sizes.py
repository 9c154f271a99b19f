"""The exact N-QSD (the column `x` holds N) and its mean."""

import numpy as np
import pandas as pd

from rpsfix.exact.size import quasi_stationary_sizes
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = []
    for point in inputs.points():
        law = quasi_stationary_sizes(point.parameters)
        rows.append(point.row("mean size", None, float(law @ np.arange(len(law))), EXACT))
        if point.set == "size_law":
            rows += [point.row("probability", None, law[size], EXACT, x=size) for size in range(1, len(law))]
    return table_of(rows)
