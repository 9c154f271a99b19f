"""Every simulated estimate of the run against its solved value, and whether the two agree as a whole."""

import pandas as pd

from rpsfix.paper.scores import scores_of, summary_of
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.rows import select
from rpsfix.results.types import QUANTITIES


def tabulate(inputs: Inputs) -> pd.DataFrame:
    histograms = [select(table, quantity=["probability", "mean size"]) for table in inputs.tables.values()]
    table = pd.concat([table_of(inputs.rows(*QUANTITIES)), *histograms], ignore_index=True)
    scores = scores_of(select(table, method=SIMULATION), select(table, method=EXACT))
    return pd.concat([table_of(summary_of(scores)), scores], ignore_index=True)
