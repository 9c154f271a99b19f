"""mu_i with the probability of its edge, and histograms of x̂ (Appendix D)."""

import math

import numpy as np
import pandas as pd

from rpsfix.intervals import wilson
from rpsfix.model.records import edge_fractions
from rpsfix.quantities.inputs import SPECIES, Inputs
from rpsfix.quantities.table import SIMULATION, table_of
from rpsfix.uncertain import Uncertain

_BINS = 15


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.simulated_rows(["mu", "survival"]))
    for point in inputs.points("histograms"):
        records = inputs.records(point)
        for edge in SPECIES:
            fractions = edge_fractions(records[records["edge"] == edge])
            runs = len(fractions)
            for index, count in enumerate(np.histogram(fractions, _BINS, (0, 1))[0] if runs else ()):
                share = count / runs
                density = (
                    Uncertain(share, math.sqrt(share * (1 - share) / runs), *wilson(count, runs), runs)
                    * _BINS
                )
                rows.append(point.row("density", edge, density, SIMULATION, x=(index + 0.5) / _BINS))
    return table_of(rows)
