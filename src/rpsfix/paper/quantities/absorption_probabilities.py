"""φ_i, given the edge."""

import pandas as pd

from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of


def tabulate(inputs: Inputs) -> pd.DataFrame:
    return table_of(inputs.simulated_rows("absorption"))
