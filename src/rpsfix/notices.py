"""What a long job will cost, said on standard error before it starts."""

import sys
from collections.abc import Collection, Sequence

from rpsfix.model.parameters import Parameters
from rpsfix.results.printing import duration_text

_LONG_SECONDS = 20
_ENDLESS_SECONDS = 7 * 86400


def announce(
    simulation_seconds: float,
    solving_seconds: float = 0.0,
    cores: int = 1,
    instead: Collection[Parameters] = (),
    times: Sequence[float] | None = None,
) -> None:
    """The seconds are those of one core, and `cores` share the simulation. For the rest, see `advice`."""
    seconds = simulation_seconds / cores + solving_seconds
    if seconds >= _LONG_SECONDS:
        where = "one core" if cores == 1 or not simulation_seconds else f"{cores} cores"
        tell(f"This will take roughly {duration_text(seconds)} on {where}. Ctrl-C stops it.")
        tell(advice(simulation_seconds / cores, instead, times))


def announce_solving(seconds: float) -> None:
    announce(0, seconds)


def advice(seconds: float, points: Collection[Parameters], times: Sequence[float] | None = None) -> str:
    """Quicker ways than to simulate these points to fixation in `seconds`; empty if there are none."""
    if seconds < _LONG_SECONDS or not points:
        return ""
    from rpsfix.exact.solve import solve_seconds

    costs = [solve_seconds(point, times=times) for point in points]
    solving = sum(cost or 0.0 for cost in costs)
    lines = []
    if None not in costs and solving < seconds:
        how = "`rpsfix exact`, or `solve` in Python" if len(points) == 1 else "`method: exact`"
        lines.append(f"Solving is quicker, and has no noise: roughly {duration_text(solving)} with {how}.")
    if seconds > _ENDLESS_SECONDS:
        lines.append("`rpsfix paths`, or `sample_paths` in Python, stops at a time that you choose.")
    return "\n".join(lines)


def tell(text: str) -> None:
    """Standard output is for results alone."""
    if text and sys.stderr is not None:
        print(text, file=sys.stderr, flush=True)
