"""What a long job will cost, said on standard error before it starts."""

import sys
from collections.abc import Sequence

from rpsfix.model.parameters import Parameters
from rpsfix.results.printing import duration_text

_LONG_SECONDS = 20


def announce(
    simulation_seconds: float,
    solving_seconds: float = 0.0,
    cores: int = 1,
    instead: Sequence[Parameters] = (),
    times: Sequence[float] | None = None,
    open_ended: bool = False,
) -> None:
    """The seconds are those of one core, and `cores` share the simulation. For the rest, see `advice`."""
    seconds = simulation_seconds / cores + solving_seconds
    where = "one core" if cores == 1 or not simulation_seconds else f"{cores} cores"
    duration = f"{duration_text(seconds)} on {where}"
    if open_ended or _any_open_ended(instead):
        tell(
            f"This will take more than {duration}, perhaps far more: trial runs did not end. Ctrl-C stops it."
        )
    elif seconds >= _LONG_SECONDS:
        tell(f"This will take roughly {duration}. Ctrl-C stops it.")
    tell(advice(simulation_seconds / cores, instead, times))


def announce_solving(seconds: float) -> None:
    announce(0, seconds)


def advice(seconds: float, points: Sequence[Parameters], times: Sequence[float] | None = None) -> str:
    """Quicker ways than to simulate these points to fixation in `seconds`; empty if there are none."""
    open_ended = _any_open_ended(points)
    if not (open_ended or (points and seconds >= _LONG_SECONDS)):
        return ""
    from rpsfix.exact.solve import solve_seconds

    costs = [solve_seconds(point, times=times) for point in points]
    solving = sum(cost or 0.0 for cost in costs)
    lines = []
    if None not in costs and (open_ended or solving < seconds):
        how = "`rpsfix exact`, or `solve` in Python" if len(points) == 1 else "`method: exact`"
        verb = "may be" if open_ended else "is"
        lines.append(
            f"Solving {verb} quicker, and has no noise: roughly {duration_text(solving)} with {how}."
        )
    if open_ended:
        lines.append("With `until`, runs stop at a time that you choose, and say who has won by then.")
    return "\n".join(lines)


def _any_open_ended(points: Sequence[Parameters]) -> bool:
    if not points:
        return False
    from rpsfix.simulation.cost import is_open_ended, total

    return total(points, is_open_ended) > 0


def tell(text: str) -> None:
    """Standard output is for results alone."""
    if text and sys.stderr is not None:
        print(text, file=sys.stderr, flush=True)
