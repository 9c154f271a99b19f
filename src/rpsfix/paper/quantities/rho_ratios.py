"""ρ_i of Eq. (31), its two limits, and those limits in the large populations of Fig. 8's insets."""

from rpsfix.paper.quantities.switching_limits import limit_ratio_rows, ratio_rows
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.tidy import Parts


def tabulate(inputs: Inputs) -> Parts:
    yield from ratio_rows(inputs)
    yield from limit_ratio_rows(inputs, "limits", inputs.settings["switching"]["K"])
    for method in (EXACT, SIMULATION):
        yield from limit_ratio_rows(inputs, "large", inputs.settings["fig8"]["inset_K"], method)
