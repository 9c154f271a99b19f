"""φ_{i,i+1}, and its limits under switching, Eqs. (22) and (23), and the thresholds of Sec. 4.1.1."""

from rpsfix.analytics.laws import fast_threshold, slow_threshold
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import formula
from rpsfix.paper.quantities.switching_limits import limit_rows
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.tidy import Parts, select, table_of

_THRESHOLDS = {labels.FAST_THRESHOLD: fast_threshold, labels.SLOW_THRESHOLD: slow_threshold}


def tabulate(inputs: Inputs) -> Parts:
    yield (table := table_of([*inputs.rows("survival"), *limit_rows(inputs, "survival", "limits")]))
    for (s, K), rows in select(table, set="gamma_scan").groupby(["s", "K"]):
        for source, threshold in _THRESHOLDS.items():
            if gamma := threshold(s * K):
                yield formula(rows, source, gamma, quantity="threshold", species=None, gamma=None, nu=None)
