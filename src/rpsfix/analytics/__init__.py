"""The formulas of the paper, each with its equation number and its range (docs/analytics.md).

The names in `__all__` are public, and take the keywords of `rpsfix.solve`. Every submodule is internal.
"""

from rpsfix.analytics.formulas import (
    approximate_absorption,
    approximate_fixation,
    approximate_mean_size,
    approximate_size_density,
    approximate_T2,
    coexistence_point,
    law_of_stay_out,
    law_of_the_weakest,
    mean_field_trajectory,
    quasi_neutral_fixation,
)

__all__ = [
    "approximate_T2",
    "approximate_absorption",
    "approximate_fixation",
    "approximate_mean_size",
    "approximate_size_density",
    "coexistence_point",
    "law_of_stay_out",
    "law_of_the_weakest",
    "mean_field_trajectory",
    "quasi_neutral_fixation",
]
