"""The largest size that is kept. Births stop there, so no probability is lost."""

from rpsfix.model.process import Process


def first_cutoff(process: Process, tolerance: float) -> int:
    """Where the stationary law of N has fallen far below the tolerance."""
    if process.fixed_size:
        return process.initial_size
    return further(process, max(process.initial_size, int(process.peak), 3), min(tolerance, 1e-3) / 1000)


def further(process: Process, size: int, fall: float) -> int:
    """The size that is rarer than this one by the factor `fall`."""
    reached = 1.0
    while reached > fall:
        size += 1
        reached *= process.peak / size
    return size


def cutoff_error(process: Process, cutoff: int, share: float, births: float) -> float:
    """The effect of the cut-off, from the `share` of time spent there and the mean `births` stopped.

    Stopping births changes the drift by about that share, for each of N steps.
    """
    return cutoff * share
