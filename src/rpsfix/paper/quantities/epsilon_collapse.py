"""φ̃_i and TF at epsilon ≠ 0, the zero-sum game at s (1 + epsilon/2), and the residual of the two (Sec. 5)."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.paper.labels import RESCALED, RESCALING
from rpsfix.paper.point_sets import rescaled
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import EXACT, THEORY

SETS = "epsilon_constant", "epsilon_switching"
_ENTRIES = [*(("fixation", species) for species in SPECIES), ("TF", None)]


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = list(inputs.rows("fixation", "TF", sets=SETS))
    for point in inputs.points(*SETS):
        if inputs.is_solved(_twin(point)):
            rows += residual_rows(inputs, point)
            if point.method == EXACT:
                rows += [
                    point.row(*entry, inputs.estimate(_twin(point), *entry), THEORY, source=RESCALED)
                    for entry in _ENTRIES
                ]
    return table_of(rows)


def residual_rows(inputs: Inputs, point: Point) -> Iterator[Row]:
    for quantity, species in _ENTRIES:
        found = inputs.estimate(point, quantity, species)
        expected = inputs.estimate(_twin(point), quantity, species)
        residual = found - expected if species else found / expected - 1.0
        name = "fixation residual" if species else "TF relative residual"
        yield point.row(name, species, residual, point.method, source=RESCALING)


def _twin(point: Point) -> Point:
    parameters = point.parameters
    return replace(point.at(s=rescaled(parameters.s, parameters.epsilon), epsilon=0.0), method=EXACT)
