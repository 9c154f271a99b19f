"""mu_i with the probability of its edge, and histograms of x̂ (Appendix D)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.mean_field import limiting_composition
from rpsfix.model.parameters import SPECIES
from rpsfix.model.records import edge_fractions
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import formula, joined
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.rows import select, weights_in
from rpsfix.results.uncertain import Uncertain

BINS = 15


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.rows("mu", "survival"))
    for point in inputs.points("histograms", method=SIMULATION):
        records = inputs.records(point)
        for edge in SPECIES:
            rows += _histogram(point, edge, edge_fractions(records, edge))
    table = table_of(rows)
    means = select(table, set=["composition", "switching_composition"], quantity="mu")
    limits = (
        formula(rows, labels.LIMITING_SHARES, [limiting_composition(weights_in(rows))], s=None)
        for _, rows in means.groupby(["set", "game"])
    )
    return joined(table, limits)


def bin_centre(index: int) -> float:
    return (index + 0.5) / BINS


def _histogram(point: Point, edge: int, fractions: np.ndarray) -> Iterator[Row]:
    if len(fractions):
        for index, count in enumerate(np.histogram(fractions, BINS, (0, 1))[0]):
            density = Uncertain.proportion(count, len(fractions)) * BINS
            yield point.row("density", edge, density, SIMULATION, x=bin_centre(index))
