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
_LONGEST_SETTLED, _ROUGHLY_RIGHT = 0.03, 0.01

Measure = Callable[[np.ndarray, np.ndarray, float], np.ndarray]


def first_degree(starts: Iterable[Start]) -> int:
    """Enough to tell each start from the boundary."""
    rarity = max(sum(counts) / (min(counts[:2]) or math.inf) for counts, *_ in starts)
    return 40 + round(3 * math.sqrt(rarity))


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
        values, *parts = _trial(System(problem, degree, count), question, measure, needed)
        errors, rounding = np.sum(parts, axis=0), parts[-1]
        wanted = rounding < goal
        wanted[:needed] = True
        worst, floor = errors[wanted].max(), rounding[:needed].max()
        if worst < least / 2:
            least, stalled = worst, 0
        elif worst < _ROUGHLY_RIGHT or floor > goal:
            stalled += 1
        hopeless = stalled > 2 or (floor > goal and (stalled or worst < 3 * floor))
        finer = _finer(degree, count, ceiling, goal, *(part[wanted].max() for part in parts))
        if worst <= goal or hopeless or finer == (degree, count):
            break
        degree, count = finer
    if (error := errors[:needed].max()) <= min(tolerance / 2, 10 * _LOOSEST):
        return values, errors
    if error < 10 * _LOOSEST:
        cause = f"in polynomials, the error came down to {2 * error:.2g} and not to {tolerance:g}"
        raise InputError("tolerance", f"{cause}; ask for a tolerance of {5 * error:.1g}")
    if floor > _LOOSEST:
        raise InputError("K", "the times are too long for the polynomials; `until` sets a limit to them")
    cause = "the polynomials do not settle: the rates are too steep or the sizes too varied"
    raise InputError("birth", cause)


def _finer(
    degree: int, count: int, ceiling: int, goal: float, of_degree: float, of_size: float, rounding: float
) -> tuple[int, int]:
    """The next resolution. While the degree is far too low, the error of the size tells little."""
    room, higher = max(goal - rounding, goal / 10) / 2, degree
    if of_degree > max(room, of_size / 100):
        higher = max(degree, min(round(degree * (1.25 if of_degree < 30 * room else 1.5)), ceiling))
    if higher == degree or of_size > max(room, of_degree / 100):
        count += 1 if higher > degree and of_degree > _ROUGHLY_RIGHT else count // 2
    return higher, min(count, _MAX_FUNCTIONS)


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
    by_degree, by_size = unsettled(lower, system.degree_misfit), unsettled(fewer, system.size_misfit)
    errors = np.array([by_degree, by_size, rounding])
    errors[np.isnan(errors)] = math.inf
    fade = errors.sum(axis=0)[:, :needed].max(axis=1).argmin()
    return np.vstack([found.values[fade], errors[:, fade]])
