"""What is kept of each run."""

import numpy as np

# Species and edges count from 1. Edge i joins species i and i+1; a run that starts with a single
# species reaches none. `predators` and `prey` count species i and i+1 on reaching the edge.
# Unless K is periodic, the times are conditional means given the run's jumps, and not samples.
RECORD = np.dtype(
    [
        ("edge", "i1"),
        ("predators", "<i4"),
        ("prey", "<i4"),
        ("winner", "i1"),
        ("expected_time1", "<f8"),
        ("expected_time2", "<f8"),
        ("switches1", "<i8"),
        ("switches2", "<i8"),
    ]
)
NO_EDGE = 0
# Runs are simulated and added up in chunks of this size, which bounds memory and fixes the order of sums.
CHUNK = 2**16


def edges_of(counts: np.ndarray) -> np.ndarray:
    """The edge on which each row of three counts lies, given that at least one count is zero."""
    both_present = (counts > 0) & (np.roll(counts, -1, axis=1) > 0)
    return np.where(both_present.any(axis=1), both_present.argmax(axis=1) + 1, NO_EDGE)


def edge_fractions(records: np.ndarray, edge: int | None = None) -> np.ndarray:
    """x̂: the share of species i on reaching edge i, for each run, or for those that reached `edge`."""
    if edge is not None:
        records = records.compress(records["edge"] == edge)
    return np.asarray(records["predators"] / (records["predators"] + records["prey"]))
