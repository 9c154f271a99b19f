"""What all solvers agree on: how they report progress, and where an answer stops being resolved."""

from collections.abc import Callable

import numpy as np

Report = Callable[[], object]
ByStart = tuple[np.ndarray, np.ndarray, float]

# A value that is conditional on an event is given if the event's probability is this many errors.
RESOLVED = 100
AT_ONCE, FOR_EVER = 1e-30, 1e100  # no rate is large or small enough to tell times beyond these apart


def silent(*_: object) -> None:
    pass
