"""The one way in to the master equation, whichever of the two solvers answers.

`report` is called often while a solver works. An InputError says if the tolerance is missed, and by how much.
"""

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.advice import with_advice
from rpsfix.exact.choice import Plan, needs_the_lattice, plan_for, plan_for_arrivals, plan_for_every_start
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.spectral import solve as spectral
from rpsfix.exact.spectral.arrivals import Arrivals
from rpsfix.inputs.values import TOLERANCE
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult

Answer = TypeVar("Answer")
Report = Callable[[], object]
Foretell = Callable[[float], object]


def _silent(*_: float) -> None:
    pass


def solve(
    parameters: Parameters,
    tolerance: float = TOLERANCE,
    times: Sequence[float] | None = None,
    report: Report = _silent,
    foretell: Foretell = _silent,
) -> ExactResult:
    """`foretell` gets the expected seconds before each solver starts, as the second may take far longer."""
    started, plan = time.perf_counter(), plan_for(parameters, tolerance, times)
    try:
        result = _first_answer(
            plan,
            foretell,
            by_lattice=lambda: lattice.solve(parameters, tolerance, times, report),
            by_spectral=lambda: spectral.solve(parameters, plan.spectral_tolerance, times, report),
        )
    except InputError as failure:
        raise with_advice(failure, parameters) from None
    if needs_the_lattice(result, plan.spectral_tolerance):
        foretell(plan.lattice_seconds or 0)
        with contextlib.suppress(InputError):
            result = replace(lattice.solve(parameters, tolerance, None, report), tail=result.tail)
    return replace(result, seconds=time.perf_counter() - started)


def solve_with_arrivals(
    parameters: Parameters, tolerance: float = TOLERANCE, report: Report = _silent
) -> tuple[ExactResult, Arrivals]:
    """Also, for each edge, the predators, prey and probability of each state in which Stage 1 can end.

    `error` is that of the result. In polynomials, a single state's probability is less accurate than sums.
    """
    started = time.perf_counter()
    result, arrivals = _first_answer(
        plan_for_arrivals(parameters, tolerance),
        _silent,
        by_lattice=lambda: lattice.solve_with_arrivals(parameters, tolerance, report),
        by_spectral=lambda: spectral.solve_with_arrivals(parameters, tolerance, report),
    )
    return replace(result, seconds=time.perf_counter() - started), arrivals


def fixation_by_start(
    parameters: Parameters,
    tolerance: float = TOLERANCE,
    report: Report = _silent,
    foretell: Foretell = _silent,
) -> tuple[np.ndarray, np.ndarray, float]:
    """All counts of the initial size, each species' probability of winning from there, and the error."""
    return _first_answer(
        plan_for_every_start(parameters, tolerance),
        foretell,
        by_lattice=lambda: lattice.fixation_by_start(parameters, tolerance, report),
        by_spectral=lambda: spectral.fixation_by_start(parameters, tolerance, report),
    )


def solve_seconds(
    parameters: Parameters, tolerance: float = TOLERANCE, times: Sequence[float] | None = None
) -> float | None:
    """An instant, rough estimate of the time that `solve` takes on one core; None if it would refuse."""
    return plan_for(parameters, tolerance, times).seconds


def _first_answer(
    plan: Plan, foretell: Foretell, by_lattice: Callable[[], Answer], by_spectral: Callable[[], Answer]
) -> Answer:
    """Each solver stands in for the other. If both refuse, the one with the wider range says why."""
    attempts = []
    if plan.spectral_seconds is not None or plan.lattice_seconds is None:
        attempts.append((by_spectral, plan.spectral_seconds or 0))
    if plan.lattice_seconds is not None:
        attempts.insert(0 if plan.lattice_goes_first else 1, (by_lattice, plan.lattice_seconds))
    failures = []
    for attempt, seconds in attempts:
        foretell(seconds)
        try:
            return attempt()
        except InputError as failure:
            failures.append(failure)
    raise failures[0]
