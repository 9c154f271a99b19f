"""T1, T2 and TF, and the prediction for T2 that starts from simulated edges (Appendix E.1)."""

import pandas as pd

from rpsfix.analytics.times import absorption_time_from_samples
from rpsfix.model.records import edge_fractions
from rpsfix.quantities.inputs import SPECIES, Inputs
from rpsfix.quantities.table import THEORY, table_of

FROM_EDGES = "Eq. (12), simulated edges"


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.simulated_rows(["T1", "T2", "TF"]))
    for point in inputs.points("grid"):
        records, time = inputs.records(point), 0.0
        for edge, alpha in zip(SPECIES, point.parameters.gains, strict=True):
            fractions = edge_fractions(records[records["edge"] == edge])
            if len(fractions):
                share = len(fractions) / len(records)
                time += share * absorption_time_from_samples(fractions, alpha, point.parameters.K)
        rows.append(point.row("T2", None, time, THEORY, source=FROM_EDGES))
    return table_of(rows)
