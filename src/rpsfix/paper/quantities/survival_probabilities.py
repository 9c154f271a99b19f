"""φ_{i,i+1}, and its limits under switching, Eqs. (22) and (23), and the thresholds of Sec. 4.1.1."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.analytics.laws import fast_threshold, slow_threshold
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import formula, joined
from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.rows import select


def tabulate(inputs: Inputs) -> pd.DataFrame:
    table = table_of([*inputs.rows("survival"), *limit_rows(inputs, "survival", "limits")])
    return joined(table, _thresholds(select(table, set="gamma_scan")))


def _thresholds(scan: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for (s, K), rows in scan.groupby(["s", "K"]):
        for source, threshold in (
            (labels.FAST_THRESHOLD, fast_threshold),
            (labels.SLOW_THRESHOLD, slow_threshold),
        ):
            if gamma := threshold(s * K):
                yield formula(rows, source, gamma, quantity="threshold", species=None, gamma=None, nu=None)
