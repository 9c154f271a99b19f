"""The tidy table of a study: one row per point, quantity and species."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from rpsfix.model.curves import Curve
from rpsfix.model.parameters import Parameters
from rpsfix.results.estimates import estimate_of
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import value_columns
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.types import SimulationResult
from rpsfix.results.uncertain import lead_of


def tabulate(inputs: Inputs) -> pd.DataFrame:
    return study_table(inputs.curves["study"], inputs.settings["quantities"], inputs.result)


def study_table(
    curves: Iterable[Curve],
    quantities: Sequence[str],
    result_at: Callable[[Parameters, int], SimulationResult],
) -> pd.DataFrame:
    rows = []
    for curve in curves:
        for variation, parameters in zip(curve.variations, curve.points, strict=True):
            result = result_at(parameters, curve.runs)
            for quantity in quantities:
                rows += [
                    variation | {"quantity": quantity} | row | {"method": SIMULATION}
                    for row in _rows(result, quantity)
                ]
    return pd.DataFrame(rows).astype({"species": "Int64", "runs": "Int64"})


def _rows(result: SimulationResult, quantity: str) -> Iterator[dict[str, Any]]:
    if quantity == "winner":
        yield _winner(result)
    for name, species in result.entries():
        if name == quantity:
            yield {"species": species} | value_columns(estimate_of(result, quantity, species))


def _winner(result: SimulationResult) -> dict[str, Any]:
    """The likeliest winner and its lead over the next. The order is resolved where `low` is positive."""
    first, second, _ = sorted(range(3), key=lambda index: -result.fixation[index])
    lead = lead_of(result.fixation[first], result.fixation[second], result.runs)
    return {"species": first + 1} | value_columns(lead)
