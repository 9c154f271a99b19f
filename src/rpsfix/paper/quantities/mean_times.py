"""T1, T2 and TF, and the prediction for T2 that starts from simulated edges (Appendix E.1)."""

import pandas as pd

from rpsfix.analytics.times import absorption_time_from_samples
from rpsfix.model.parameters import SPECIES
from rpsfix.model.records import edge_fractions
from rpsfix.paper.labels import T2_FROM_EDGES
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import THEORY


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.simulated_rows("T1", "T2", "TF"))
    for point in inputs.points("grid"):
        records, time = inputs.records(point), 0.0
        for edge, alpha in zip(SPECIES, point.parameters.gains, strict=True):
            fractions = edge_fractions(records, edge)
            if len(fractions):
                share = len(fractions) / len(records)
                time += share * absorption_time_from_samples(fractions, alpha, point.parameters.K)
        rows.append(point.row("T2", None, time, THEORY, source=T2_FROM_EDGES))
    return table_of(rows)
