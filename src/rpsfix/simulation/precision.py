"""Which kernel a point gets."""

import numpy as np

from rpsfix.model.parameters import CHEMICAL, Parameters

NARROW_LIMIT = 2048


def precision_of(parameters: Parameters) -> type:
    """float32 inside the range where its rounding is negligible (docs/performance.md), else float64."""
    largest = max(parameters.peak_capacity, parameters.initial_size) + parameters.nu
    narrow = (
        largest <= NARROW_LIMIT
        and parameters.capacities[0] >= 1
        and parameters.period is None
        and max(parameters.gains) <= 2
        and (parameters.model != CHEMICAL or min(parameters.r) >= 0.01)
    )
    return np.float32 if narrow else np.float64
