"""What a long job will cost, said on standard error before it starts."""

import sys
from collections.abc import Collection

from rpsfix.model.parameters import Parameters
from rpsfix.results.printing import duration_text

LONG_SECONDS = 20
_ENDLESS_SECONDS = 7 * 86400


def announce(
    simulation_seconds: float,
    solving_seconds: float = 0.0,
    cores: int = 1,
    instead: Collection[Parameters] = (),
) -> None:
    """The seconds are those of one core. `instead` are the points that are simulated, and might be solved."""
    seconds = simulation_seconds + solving_seconds
    if seconds / cores < LONG_SECONDS or sys.stderr is None:
        return
    on_cores = "one core" if cores == 1 else f"{cores} cores"
    lines = [f"This will take roughly {duration_text(seconds / cores)} on {on_cores}. Ctrl-C stops it."]
    if instead and simulation_seconds > solving_seconds:
        lines += _advice(simulation_seconds / cores, instead)
    print("\n".join(lines), file=sys.stderr, flush=True)


def _advice(seconds: float, points: Collection[Parameters]) -> list[str]:
    if seconds > _ENDLESS_SECONDS:
        return ["`rpsfix paths` (`sample_paths` in Python) stops at a time that you choose."]
    return []
