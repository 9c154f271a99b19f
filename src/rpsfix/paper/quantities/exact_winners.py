"""The exact fixation probabilities of the chemical model over the simplex of r."""

import functools
import itertools

from rpsfix.exact.solve import solve
from rpsfix.model.parameters import CHEMICAL, SPECIES, Parameters
from rpsfix.model.validation import parameters_from
from rpsfix.results.estimates import solved_value
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.tidy import Parts


def tabulate(inputs: Inputs) -> Parts:
    divisions, tolerance = inputs.settings["figS2"]["divisions"], inputs.settings["exact"]["tolerance"]
    solved = functools.cache(solve)
    for size in inputs.settings["figS2"]["sizes"]:
        for first, second in itertools.combinations(range(1, divisions), 2):
            weights = (first, second - first, divisions - second)
            point = Point("simplex", "", _chemical(weights, size), 0, EXACT)
            # Relabelling the species cyclically relabels the answer, so one solve serves three points.
            turn = min(range(3), key=lambda shift: weights[shift:] + weights[:shift])
            result = solved(_chemical(weights[turn:] + weights[:turn], size), tolerance)
            for species in SPECIES:
                value = solved_value(result, "fixation", (species - 1 - turn) % 3 + 1)
                yield point.row("fixation", species, value, EXACT)


def _chemical(weights: tuple[int, ...], size: int) -> Parameters:
    return parameters_from({"model": CHEMICAL, "r": weights, "K": size})
