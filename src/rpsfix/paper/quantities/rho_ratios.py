"""ρ_i of Eq. (31), its two limits, and those limits in the large populations of Fig. 8's insets."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.paper.quantities.switching_limits import at_constant_K, limit_ratio_rows
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import SIMULATION


def tabulate(inputs: Inputs) -> pd.DataFrame:
    large = inputs.settings["fig8"]["inset_K"]
    return table_of(
        [
            *ratio_rows(inputs),
            *limit_ratio_rows(inputs, "limits", inputs.settings["switching"]["K"]),
            *limit_ratio_rows(inputs, "large", large),
            *limit_ratio_rows(inputs, "large", large, SIMULATION),
        ]
    )


def ratio_rows(inputs: Inputs) -> Iterator[Row]:
    for point in inputs.points("switching"):
        for species in SPECIES:
            constant = at_constant_K(inputs, point, "fixation", species, point.parameters.K)
            yield point.row(
                "rho", species, inputs.estimate(point, "fixation", species) / constant, point.method
            )
