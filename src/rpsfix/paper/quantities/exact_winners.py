"""The exact fixation probabilities of the chemical model over the simplex of r."""

import functools
import itertools

import pandas as pd

from rpsfix.exact.fixation import solve_fixation
from rpsfix.model.parameters import CHEMICAL, SPECIES
from rpsfix.model.validation import parameters_from
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT


def tabulate(inputs: Inputs) -> pd.DataFrame:
    divisions, rows = inputs.settings["figS2"]["divisions"], []
    for size in inputs.settings["figS2"]["sizes"]:
        for first, second in itertools.combinations(range(1, divisions), 2):
            weights = (first, second - first, divisions - second)
            point = Point("simplex", "", parameters_from({"model": CHEMICAL, "r": weights, "K": size}), 0)
            # Relabelling the species cyclically relabels the answer, so one solve serves three points.
            turn = min(range(3), key=lambda shift: weights[shift:] + weights[:shift])
            fixation = _fixation(weights[turn:] + weights[:turn], size)
            rows += [
                point.row("fixation", species, fixation[(species - 1 - turn) % 3], EXACT)
                for species in SPECIES
            ]
    return table_of(rows)


@functools.cache
def _fixation(weights: tuple[int, ...], size: int) -> tuple[float, ...]:
    return solve_fixation(parameters_from({"model": CHEMICAL, "r": weights, "K": size})).fixation
