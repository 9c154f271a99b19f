"""The mean number of switches in each stage (the column `species` holds the stage), with the stage times."""

import pandas as pd

from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of


def tabulate(inputs: Inputs) -> pd.DataFrame:
    return table_of(inputs.rows("switches", "T1", "T2"))
