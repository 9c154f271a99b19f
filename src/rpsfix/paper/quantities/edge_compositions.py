"""mu_i with the probability of its edge, and histograms of x̂ (Appendix D)."""

import numpy as np

from rpsfix.analytics.mean_field import limiting_composition
from rpsfix.model.parameters import SPECIES
from rpsfix.model.records import edge_fractions
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import formula
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.tidy import Parts, select, table_of, weights_in
from rpsfix.results.uncertain import Uncertain

BINS = 15


def tabulate(inputs: Inputs) -> Parts:
    yield from (estimates := list(inputs.rows("mu", "survival")))
    for point in inputs.points("histograms", method=SIMULATION):
        records = inputs.records(point)
        for edge in SPECIES:
            yield from _histogram(point, edge, edge_fractions(records, edge))
    means = select(table_of(estimates), set=["composition", "switching_composition"], quantity="mu")
    for _, rows in means.groupby(["set", "game"]):
        yield formula(rows, labels.LIMITING_SHARES, [limiting_composition(weights_in(rows))], s=None)


def bin_centre(index: int) -> float:
    return (index + 0.5) / BINS


def _histogram(point: Point, edge: int, fractions: np.ndarray) -> Parts:
    if len(fractions):
        for index, count in enumerate(np.histogram(fractions, BINS, (0, 1))[0]):
            density = Uncertain.proportion(count, len(fractions)) * BINS
            yield point.row("density", edge, density, SIMULATION, x=bin_centre(index))
