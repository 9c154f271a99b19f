"""φ_{i,i+1}, and its limits under switching, Eqs. (22) and (23)."""

import pandas as pd

from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of


def tabulate(inputs: Inputs) -> pd.DataFrame:
    return table_of([*inputs.simulated_rows("survival"), *limit_rows(inputs, "survival", "limits")])
