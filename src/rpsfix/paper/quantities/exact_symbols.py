"""The solved value under each symbol of the birth-death figures, with the limits and residuals there."""

import pandas as pd

from rpsfix.paper.quantities.epsilon_collapse import SETS, residual_rows
from rpsfix.paper.quantities.rho_ratios import ratio_rows
from rpsfix.paper.quantities.switching_limits import limit_ratio_rows, limit_rows
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.types import QUANTITIES


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = [*inputs.rows(*QUANTITIES), *ratio_rows(inputs)]
    rows += limit_ratio_rows(inputs, "large", inputs.settings["fig8"]["inset_K"])
    for quantity in ("survival", "fixation"):
        rows += limit_rows(inputs, quantity, "limits", "inset_limits")
    for point in inputs.points(*SETS):
        rows += residual_rows(inputs, point)
    return table_of(rows)
