"""The exact fixation probabilities of the chemical model over the simplex of r."""

import functools
import itertools

import pandas as pd

from rpsfix.exact.solve import solve
from rpsfix.model.parameters import CHEMICAL, SPECIES
from rpsfix.model.validation import parameters_from
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.solved_values import solved_value
from rpsfix.results.types import ExactResult


def tabulate(inputs: Inputs) -> pd.DataFrame:
    divisions, rows = inputs.settings["figS2"]["divisions"], []
    for size in inputs.settings["figS2"]["sizes"]:
        for first, second in itertools.combinations(range(1, divisions), 2):
            weights = (first, second - first, divisions - second)
            point = Point(
                "simplex", "", parameters_from({"model": CHEMICAL, "r": weights, "K": size}), 0, EXACT
            )
            # Relabelling the species cyclically relabels the answer, so one solve serves three points.
            turn = min(range(3), key=lambda shift: weights[shift:] + weights[:shift])
            result = _solved(weights[turn:] + weights[:turn], size, inputs.settings["exact"]["tolerance"])
            rows += [
                point.row(
                    "fixation", species, solved_value(result, "fixation", (species - 1 - turn) % 3 + 1), EXACT
                )
                for species in SPECIES
            ]
    return table_of(rows)


@functools.cache
def _solved(weights: tuple[int, ...], size: int, tolerance: float) -> ExactResult:
    return solve(parameters_from({"model": CHEMICAL, "r": weights, "K": size}), tolerance)
