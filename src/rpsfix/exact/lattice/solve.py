"""The ways in to the state-by-state solver. `report` is called often while it works."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.lattice import reach
from rpsfix.exact.lattice.backward import ByStart, solve_backward
from rpsfix.exact.lattice.chain import Chain, Method, Quality
from rpsfix.exact.lattice.cutoff import first_cutoff, further
from rpsfix.exact.lattice.faces import Present
from rpsfix.exact.lattice.forward import Arrivals, solve_forward
from rpsfix.exact.lattice.jumps import Report
from rpsfix.exact.lattice.reach import solve_bytes, solve_seconds
from rpsfix.exact.lattice.tails import tail_of
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import Process, process_of
from rpsfix.results.types import ExactResult

__all__ = ["fixation_by_start", "solve", "solve_bytes", "solve_seconds", "solve_with_arrivals"]

Answer = TypeVar("Answer")

# In the birth-death interior, iteration is far quicker than elimination. These are the estimated seconds
# that elimination may take: if iteration misses the tolerance, and if it gives a rare event too few digits.
_SECONDS_IF_NEEDED, _SECONDS_IF_BETTER = 150, 20
_RARE = 1e-4


def _silent() -> None:
    pass


def solve(
    parameters: Parameters,
    tolerance: float = 1e-7,
    times: Sequence[float] | None = None,
    report: Report = _silent,
) -> ExactResult:
    started, process = time.perf_counter(), process_of(parameters)
    starts = reach.starting_faces(process)
    if problem := reach.refusal(process, starts, tolerance, bool(times)):
        raise problem
    result = solve_with_arrivals(parameters, tolerance, report)[0]
    if times:
        tail, error = _settle(
            lambda chain: tail_of(chain, times), process, starts, tolerance, report, tails=True
        )
        result = replace(result, tail=tail, error=max(result.error, error))
    return replace(result, seconds=time.perf_counter() - started)


def solve_with_arrivals(
    parameters: Parameters, tolerance: float = 1e-7, report: Report = _silent
) -> tuple[ExactResult, Arrivals]:
    """Also, for each edge, the predators, prey and probability of each state in which Stage 1 can end."""
    process = process_of(parameters)
    starts = reach.starting_faces(process)
    return _settle(lambda chain: solve_forward(chain, parameters), process, starts, tolerance, report)[0]


def fixation_by_start(parameters: Parameters, tolerance: float = 1e-7, report: Report = _silent) -> ByStart:
    """All counts of the initial size, each species' probability of winning from there, and the error.

    A probability is NaN if iteration cannot tell it from 0.
    """
    process = process_of(parameters)
    return _settle(solve_backward, process, [tuple(range(process.species))], tolerance, report)[0]


def _settle(
    attempt: Callable[[Chain], tuple[Answer, Quality]],
    process: Process,
    starts: list[Present],
    tolerance: float,
    report: Report,
    tails: bool = False,
) -> tuple[Answer, float]:
    """An answer and its error, by the cheapest method that serves."""
    if problem := reach.refusal(process, starts, tolerance, tails):
        raise problem
    face = reach.largest_face(process, starts, first_cutoff(process, tolerance))
    method = Method(face.cutoff, reach.is_iterated(face))
    while True:
        try:
            with np.errstate(all="ignore"):  # what goes out of range shows in the quality
                answer, quality = attempt(Chain(process, starts, method, tolerance, report))
        except OverflowError:
            method = method._replace(in_logarithms=True)
            continue
        better = _better_method(method, quality, process, starts, tolerance, tails)
        if better == method:
            break
        method = better
    if quality.error <= tolerance:
        return answer, quality.error
    if quality.error < 0.005:
        raise InputError(
            "tolerance",
            f"state by state, the error came down to {quality.error:.2g} and not to {tolerance:g}; "
            f"ask for a tolerance of {2 * quality.error:.1g}",
        )
    raise InputError(
        "times" if tails else "K",
        "the time scales are too far apart to be solved state by state at this size; try a smaller K",
    )


def _better_method(
    method: Method, quality: Quality, process: Process, starts: list[Present], tolerance: float, tails: bool
) -> Method:
    """The same method, if there is no need or no room for another."""

    def fits(other: Method) -> bool:
        face = reach.largest_face(process, starts, other.cutoff)
        return reach.bytes_for(face, tails, other.iterate) <= reach.MOST_BYTES

    if quality.underflow and not method.in_logarithms:
        return method._replace(in_logarithms=True)
    met = quality.error - quality.cut_off <= tolerance / 2 or quality.error <= tolerance
    if method.iterate and not (met and quality.rarest > _RARE):
        seconds = reach.elimination_seconds(reach.largest_face(process, starts, method.cutoff))
        if seconds < (_SECONDS_IF_BETTER if met else _SECONDS_IF_NEEDED) and fits(
            method._replace(iterate=False)
        ):
            return method._replace(iterate=False)
    if quality.error - quality.cut_off < tolerance < quality.error:
        room = tolerance - (quality.error - quality.cut_off)
        larger = method._replace(cutoff=further(process, method.cutoff, room / quality.cut_off / 100))
        return larger if fits(larger) else method
    return method
