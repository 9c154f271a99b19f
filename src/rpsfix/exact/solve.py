"""The one way in to the master equation, whichever solver answers.

`report` is called often while a solver works. `foretell` gets the expected seconds before each starts.
An InputError says if the tolerance is missed, and by how much.
"""

import contextlib
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact import choice
from rpsfix.exact.choice import TOLERANCE, Attempt
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.spectral.arrivals import Arrivals
from rpsfix.exact.threads import one_thread
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult

Answer = TypeVar("Answer")
Report = Callable[[], object]
Foretell = Callable[[float], object]
ByStart = tuple[np.ndarray, np.ndarray, float]


def _silent(*_: float) -> None:
    pass


def solve(
    parameters: Parameters,
    tolerance: float = TOLERANCE,
    times: Sequence[float] | None = None,
    report: Report = _silent,
    foretell: Foretell = _silent,
) -> ExactResult:
    def ask(attempt: Attempt, times: Sequence[float] | None = times) -> ExactResult:
        result: ExactResult = attempt.solver.solve(parameters, attempt.tolerance, times, report)
        return result

    def ask_for_the_means(attempt: Attempt) -> ExactResult:
        """The tail stays that of the polynomials, and so do the label and the error."""
        means = ask(attempt, None)
        return replace(means, tail=result.tail, method=result.method, error=max(means.error, result.error))

    started, attempts = time.perf_counter(), choice.attempts_for(parameters, tolerance, times)
    result, untried = _first_answer(attempts, ask, foretell)
    if result.method != "lattice" and (wait := choice.wait_to_complete(result, attempts[0].tolerance)):
        better = _second_answer(untried, wait, ask, foretell)
        if times and not better:
            without_tail = choice.by_lattice(parameters, tolerance, None)
            better = _second_answer([without_tail], wait, ask_for_the_means, foretell)
        result = better or result
    return replace(result, seconds=time.perf_counter() - started)


def solve_with_arrivals(
    parameters: Parameters, tolerance: float = TOLERANCE, report: Report = _silent
) -> tuple[ExactResult, Arrivals]:
    """Also, for each edge, the predators, prey and probability of each state in which Stage 1 can end.

    `error` is that of the result. From polynomials, the law is an approximation without an estimated error.
    """
    started = time.perf_counter()
    (result, arrivals), _ = _first_answer(
        choice.attempts_for_arrivals(parameters, tolerance),
        lambda attempt: attempt.solver.solve_with_arrivals(parameters, tolerance, report),
        _silent,
    )
    return replace(result, seconds=time.perf_counter() - started), arrivals


def fixation_by_start(
    parameters: Parameters,
    tolerance: float = TOLERANCE,
    report: Report = _silent,
    foretell: Foretell = _silent,
) -> ByStart:
    """All counts of the initial size, each species' probability of winning from there, and the error.

    A probability is NaN if the solver cannot tell it from 0.
    """

    def ask(attempt: Attempt) -> ByStart:
        answer: ByStart = attempt.solver.fixation_by_start(parameters, tolerance, report)
        return answer

    answer, untried = _first_answer(choice.attempts_for_every_start(parameters, tolerance), ask, foretell)
    wait = (
        choice.wait_for_rare_events(parameters.species_count, tolerance) if np.isnan(answer[1]).any() else 0
    )
    return _second_answer(untried, wait, ask, foretell) or answer


def solve_seconds(
    parameters: Parameters, tolerance: float = TOLERANCE, times: Sequence[float] | None = None
) -> float | None:
    """An instant, rough estimate of the time that `solve` takes on one core; None if it would refuse."""
    return choice.attempts_for(parameters, tolerance, times)[0].seconds


def solve_bytes(
    parameters: Parameters, tolerance: float = TOLERANCE, times: Sequence[float] | None = None
) -> float:
    """The same for the peak memory, whichever solver it comes to; 0 if it would refuse."""
    return max(
        float(solver.solve_bytes(parameters, own_tolerance, times)) if seconds is not None else 0.0
        for solver, own_tolerance, seconds in choice.attempts_for(parameters, tolerance, times)
    )


def _first_answer(
    attempts: list[Attempt], ask: Callable[[Attempt], Answer], foretell: Foretell
) -> tuple[Answer, list[Attempt]]:
    """Each solver stands in for the one before. Also gives the attempts that were not needed."""
    failures = []
    for turn, attempt in enumerate(attempts, start=1):
        foretell(attempt.seconds or 0)
        try:
            with one_thread():
                return ask(attempt), attempts[turn:]
        except InputError as failure:
            failures.append((attempt, failure.key, failure.cause))
        except MemoryError:
            failures.append(
                (attempt, "K", "this machine ran out of memory; try a smaller K, or a looser tolerance")
            )
    # A solver that was asked for more than the user's tolerance does not get to explain.
    _, key, cause = max(failures, key=lambda failure: failure[0].tolerance)
    raise InputError(key, cause)


def _second_answer(
    attempts: list[Attempt], wait: float, ask: Callable[[Attempt], Answer], foretell: Foretell
) -> Answer | None:
    """That of the state-by-state solver, if it is among the attempts, quick enough, and succeeds."""
    for attempt in attempts:
        if attempt.solver is lattice and attempt.seconds is not None and attempt.seconds < wait:
            with contextlib.suppress(InputError):
                return _first_answer([attempt], ask, foretell)[0]
    return None
