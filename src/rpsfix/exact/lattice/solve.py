"""The ways in to the state-by-state solver. `report` is called often while it works."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.lattice.backward import solve_backward
from rpsfix.exact.lattice.chain import INTERIOR, Face, Report
from rpsfix.exact.lattice.forward import Arrivals, solve_forward
from rpsfix.exact.lattice.reach import (
    all_faces,
    elimination_seconds,
    refusal,
    solve_seconds,
    starting_faces,
)
from rpsfix.exact.lattice.stages import Chain, Present, cutoff_for
from rpsfix.exact.lattice.tails import tail_of
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult

__all__ = ["fixation_by_start", "solve", "solve_seconds", "solve_with_arrivals"]

Answer = TypeVar("Answer")

# In the birth-death interior, iteration is far quicker than elimination. These are the estimated seconds
# that elimination may take: if iteration misses the tolerance, and if it gives a rare event too few digits.
_SECONDS_IF_NEEDED, _SECONDS_IF_BETTER = 150, 10
_RARE = 1e-4


def _silent() -> None:
    pass


def solve(
    parameters: Parameters,
    tolerance: float = 1e-7,
    times: Sequence[float] | None = None,
    report: Report = _silent,
) -> ExactResult:
    return _solve(parameters, tolerance, times, report)[0]


def solve_with_arrivals(
    parameters: Parameters, tolerance: float = 1e-7, report: Report = _silent
) -> tuple[ExactResult, Arrivals]:
    """Also, for each edge, the predators, prey and probability of each state in which Stage 1 can end."""
    return _solve(parameters, tolerance, None, report)


def fixation_by_start(
    parameters: Parameters, tolerance: float = 1e-7, report: Report = _silent
) -> tuple[np.ndarray, np.ndarray, float]:
    """All counts of the initial size, each species' probability of winning from there, and the error."""
    starts = all_faces(parameters)
    if problem := refusal(parameters, starts):
        raise problem

    def attempt(chain: Chain) -> tuple[tuple[np.ndarray, np.ndarray, float], float, bool]:
        answer = solve_backward(chain)
        return answer, answer[2], True

    return _best_attempt(attempt, parameters, starts, tolerance, report)


def _solve(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None, report: Report
) -> tuple[ExactResult, Arrivals]:
    started, starts = time.perf_counter(), starting_faces(parameters)
    if problem := refusal(parameters, starts, with_tails=bool(times)):
        raise problem

    def attempt(chain: Chain) -> tuple[tuple[ExactResult, Arrivals], float, bool]:
        result, arrivals = solve_forward(chain)
        if times and result.error <= tolerance:
            tail, error = tail_of(chain, times)
            result = replace(result, tail=tail, error=result.error + error)
        common = min(result.survival + result.fixation) > _RARE
        return (result, arrivals), result.error if np.isfinite(result.TF or 0.0) else np.nan, common

    result, arrivals = _best_attempt(attempt, parameters, starts, tolerance, report)
    return replace(result, seconds=time.perf_counter() - started), arrivals


def _best_attempt(
    attempt: Callable[[Chain], tuple[Answer, float, bool]],
    parameters: Parameters,
    starts: list[Present],
    tolerance: float,
    report: Report,
) -> Answer:
    """`attempt` gives an answer, its error, and whether it is free of rare events."""
    interior = Face(parameters, INTERIOR, cutoff_for(parameters, tolerance))
    iterate, cost = INTERIOR in starts and not interior.fixed_size, elimination_seconds(interior)
    # Times beyond the range of a float show in the error.
    with np.errstate(all="ignore"):
        answer, error, common = attempt(Chain(parameters, starts, tolerance, iterate, report))
        met = error <= tolerance
        if iterate and not (met and common) and cost < (_SECONDS_IF_BETTER if met else _SECONDS_IF_NEEDED):
            iterate = False
            answer, error, _ = attempt(Chain(parameters, starts, tolerance, iterate, report))
    if error <= tolerance:
        return answer
    if error < 0.01:
        raise InputError(
            "tolerance",
            f"state by state, the error came down to {error:.2g} and not to {tolerance:g}; "
            f"ask for a tolerance of {2 * error:.1g}",
        )
    if iterate:
        raise InputError(
            "K", "the time scales are too far apart to be solved state by state at this size; try a smaller K"
        )
    raise InputError(
        "s",
        "fixation takes longer than 1e300, beyond the range of double precision; try a smaller s or K",
    )
