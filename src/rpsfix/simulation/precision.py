"""Which kernel a point gets."""

import numpy as np

from rpsfix.model.environment import environment_of
from rpsfix.model.parameters import CHEMICAL, Parameters, weights_of
from rpsfix.model.population import initial_size, peak_capacity

_NARROW_LIMIT = 2048


def precision_of(parameters: Parameters) -> type:
    """float32 inside the range where its rounding is negligible (docs/performance.md), else float64."""
    largest = max(peak_capacity(parameters), initial_size(parameters)) + parameters.nu
    narrow = (
        largest <= _NARROW_LIMIT
        and environment_of(parameters).scarce >= 1
        and parameters.period is None
        # Gains and losses of the cycle can cancel. The terms of any other game's fitness cannot.
        and (parameters.payoff is not None or max(parameters.gains) <= 2)
        and (parameters.model != CHEMICAL or min(weights_of(parameters)) >= 0.01)
    )
    return np.float32 if narrow else np.float64
