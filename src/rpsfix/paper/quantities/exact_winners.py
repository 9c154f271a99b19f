"""The exact fixation probabilities of the chemical model over the simplex of r."""

import functools
import itertools

import pandas as pd

from rpsfix.exact.solve import solve
from rpsfix.model.parameters import CHEMICAL, SPECIES, Parameters
from rpsfix.model.validation import parameters_from
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.solved_values import solved_value


def tabulate(inputs: Inputs) -> pd.DataFrame:
    divisions, tolerance = inputs.settings["figS2"]["divisions"], inputs.settings["exact"]["tolerance"]
    rows, solved = [], functools.cache(solve)
    for size in inputs.settings["figS2"]["sizes"]:
        for first, second in itertools.combinations(range(1, divisions), 2):
            weights = (first, second - first, divisions - second)
            point = Point("simplex", "", _chemical(weights, size), 0, EXACT)
            # Relabelling the species cyclically relabels the answer, so one solve serves three points.
            turn = min(range(3), key=lambda shift: weights[shift:] + weights[:shift])
            result = solved(_chemical(weights[turn:] + weights[:turn], size), tolerance)
            for species in SPECIES:
                value = solved_value(result, "fixation", (species - 1 - turn) % 3 + 1)
                rows.append(point.row("fixation", species, value, EXACT))
    return table_of(rows)


def _chemical(weights: tuple[int, ...], size: int) -> Parameters:
    return parameters_from({"model": CHEMICAL, "r": weights, "K": size})
