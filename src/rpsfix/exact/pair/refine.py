"""Raise the degree and the number of functions of the size until an answer has settled."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.pair.questions import Found, Question
from rpsfix.exact.pair.system import Problem, System
from rpsfix.exact.spectral.sizes import last_degree
from rpsfix.model.process import Start

_MAX_DEGREE, _MAX_FUNCTIONS = 1000, 27
_LOOSEST = 1e-5  # coarser answers can seem settled when they are not
_MARGIN = 3  # the last changes of a series can be smaller than what remains of it
_LONGEST_SETTLED = 0.03

Measure = Callable[[np.ndarray, np.ndarray, float], np.ndarray]


def first_degree(starts: Iterable[Start]) -> int:
    """Enough to tell each start from the boundary."""
    return 40 + round(
        3 * math.sqrt(max(sum(counts) / (min(counts[:2]) or math.inf) for counts, *_ in starts))
    )


def _absolute(values: np.ndarray, changes: np.ndarray, rounding: float) -> np.ndarray:
    return changes + rounding


def refine(
    problem: Problem,
    question: Question,
    tolerance: float,
    measure: Measure = _absolute,
    needed: int | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The values and their errors, of which the first `needed` are surely within half the tolerance.

    `measure` turns the values, absolute changes in them and an error that all share into their errors.
    """
    goal, ceiling = min(tolerance / 2, _LOOSEST), min(2 * last_degree(int(problem.sizes[-1])), _MAX_DEGREE)
    degree, count, least, stalled = min(first_degree(problem.starts), _MAX_DEGREE), 8, math.inf, 0
    while True:
        values, of_degree, of_size, rounding = _trial(
            System(problem, degree, count), question, measure, needed
        )
        errors = of_degree + of_size + rounding
        wanted = rounding < goal
        wanted[:needed] = True
        worst, blocked = errors[wanted].max(), rounding[:needed].max()
        stalled, least = (
            (0, worst) if worst < least / 2 else (stalled + (worst < 0.01 or blocked > goal), least)
        )
        room = max(goal - rounding[wanted].max(), goal / 10) / 2
        of_degree, of_size, before = of_degree[wanted].max(), of_size[wanted].max(), (degree, count)
        if of_degree > max(room, of_size / 100):
            degree = max(degree, min(round(degree * (1.25 if of_degree < 30 * room else 1.5)), ceiling))
        if of_size > max(room, of_degree / 100) or degree == before[0]:
            count = min(
                count + (1 if of_degree > 0.01 and degree > before[0] else count // 2), _MAX_FUNCTIONS
            )
        hopeless = blocked > goal and (stalled > 0 or worst < 3 * blocked)
        if worst <= goal or hopeless or stalled > 2 or (degree, count) == before:
            break
    if (error := errors[:needed].max()) <= min(tolerance / 2, 10 * _LOOSEST):
        return values, errors
    if error < 10 * _LOOSEST:
        cause = f"in polynomials, the error came down to {2 * error:.2g} and not to {tolerance:g}"
        raise InputError("tolerance", f"{cause}; ask for a tolerance of {5 * error:.1g}")
    if blocked > _LOOSEST:
        raise InputError(
            "K", "fixation takes too long for the polynomials; `until` asks about a limited time"
        )
    raise InputError(
        "birth", "the polynomials do not settle: the rates are too steep, or the sizes too varied"
    )


@np.errstate(all="ignore")  # a truncation that is too coarse may overflow, which then shows in its error
def _trial(system: System, question: Question, measure: Measure, needed: int | None) -> np.ndarray:
    """The values with the filter that has settled best, and their errors from each of three causes."""
    degree, count = system.degree, system.count
    found = question(system, degree, count)

    def unsettled(coarser: list[Found], misfit: float) -> list[np.ndarray]:
        changes = _MARGIN * np.abs([other.values - found.values for other in coarser]).max(axis=0)
        slowest = np.abs([other.longest / found.longest - 1 for other in coarser]).max()
        shared = misfit + (0 if slowest < _LONGEST_SETTLED else slowest)
        return [measure(*own, shared) for own in zip(found.values, changes, strict=True)]

    lower = [question(system, round(share * degree), count) for share in (0.75, 0.88)]
    fewer = [question(system, degree, own) for own in (2 * count // 3, count - 1)]
    rounding = [measure(own, 0 * own, found.rounding) for own in found.values]
    errors = np.array(
        [unsettled(lower, system.degree_misfit), unsettled(fewer, system.size_misfit), rounding]
    )
    errors[np.isnan(errors)] = math.inf
    fade = errors.sum(axis=0)[:, :needed].max(axis=1).argmin()
    return np.vstack([found.values[fade], errors[:, fade]])
