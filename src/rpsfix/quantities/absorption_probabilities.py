"""φ_i, given the edge."""

import pandas as pd

from rpsfix.quantities.inputs import Inputs
from rpsfix.tables.layout import table_of


def tabulate(inputs: Inputs) -> pd.DataFrame:
    return table_of(inputs.simulated_rows("absorption"))
