"""Raise the resolution until an answer has settled, and estimate its error.

There are two truncations: of the degree, and of the count of functions of the size. What more functions
change hardly depends on the degree. So it is measured at low degrees, where that is cheap, and added on.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.resolution import LOW_SHARE, MIDDLE_OVER_LOW, Resolution, affordable_degree
from rpsfix.exact.spectral.stages import Stages

_MAX_COUNT = 14
_ROUGHLY_RIGHT = 0.03


class Question(Protocol):
    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        """Entry [truncation, filter, value], for truncations at these ascending degrees."""

    def scale(self, values: np.ndarray) -> np.ndarray:
        """What the error of each value is relative to."""

    def defect(self, values: np.ndarray) -> float:
        """How far the values are from something that they are known to satisfy."""

    def rounding(self, values: np.ndarray) -> float:
        """The error that no resolution can remove."""


class Answer(NamedTuple):
    values: np.ndarray
    error: float
    resolution: Resolution
    limit: str | None = None
    """Why the tolerance was missed: "rounding", "degree" or "count"."""


class _Trial(NamedTuple):
    values: np.ndarray
    degree_error: float
    count_error: float
    too_coarse: bool = False
    """The low degrees were too far off to say anything about the count."""


def refine(
    problem: Problem, question: Question, tolerance: float, first: Resolution, report: Callable[[], object]
) -> Answer:
    """The first answer that meets the tolerance, or else the best one."""
    (degree, count), low_share = first, LOW_SHARE
    systems: dict[int, Stages] = {}
    best: Answer | None = None
    stalled = 0

    def values(count: int, degrees: list[int]) -> np.ndarray:
        stages = systems.setdefault(count, Stages(problem, count, report))
        stages.prepare(degree)
        report()
        return question.values(stages, degrees)

    while True:
        # A truncation that is too coarse may overflow, which then shows in its error.
        with np.errstate(all="ignore"):
            trial = _try(problem, question, values, Resolution(degree, count), low_share, tolerance)
        rounding = question.rounding(trial.values)
        error = max(trial.degree_error + trial.count_error, 2 * question.defect(trial.values)) + rounding
        answer = Answer(trial.values, error if math.isfinite(error) else math.inf, Resolution(degree, count))
        if error <= tolerance:
            return answer
        stalled = 0 if best is None or answer.error < best.error / 2 else stalled + 1
        best = answer if best is None or answer.error <= best.error else best

        goal = max(tolerance - rounding, 2 * rounding if rounding > tolerance / 2 else 0)
        if rounding > tolerance / 2 and (error < 10 * rounding < 1 or stalled >= 2):
            return best._replace(limit="rounding")
        if trial.too_coarse and low_share < 0.9 and trial.degree_error < _ROUGHLY_RIGHT:
            low_share = min(1.3 * low_share, 1.0)
            if trial.degree_error <= goal / 2:
                continue
        more_functions = trial.count_error > max(goal / 2, trial.degree_error / 30) and not trial.too_coarse
        if more_functions:
            leap = 2 if trial.count_error > 300 * goal else 1
            fitting = [
                more
                for more in range(count + 1, min(count + leap, _MAX_COUNT) + 1)
                if affordable_degree(problem, more, low_share) >= degree
            ]
            if not fitting:
                return best._replace(limit="count")
            count = fitting[-1]
            systems = {own: stages for own, stages in systems.items() if own >= count}
        if trial.degree_error > goal / 2 or not more_functions:
            ceiling = min(problem.last_degree, affordable_degree(problem, count, low_share))
            if not more_functions and (degree >= ceiling or (stalled >= 4 and best.error < 1e-3)):
                return best._replace(limit="degree")
            degree = max(degree, min(_next_degree(degree, trial.degree_error, goal / 2), ceiling))


def _next_degree(degree: int, error: float, goal: float) -> int:
    """The number of correct digits grows about in proportion to the degree."""
    growth = math.log(goal / 30) / math.log(error / 30) if 0 < error < 1 else 2
    return math.ceil(degree * min(max(growth, 1.08), 1.4)) + 1


def _try(
    problem: Problem,
    question: Question,
    values: Callable[[int, list[int]], np.ndarray],
    resolution: Resolution,
    low_share: float,
    tolerance: float,
) -> _Trial:
    degree, count = resolution
    step = 0 if problem.is_complete(degree) else max(2, round(degree / 20))
    low, middle = (
        min(degree, max(12, round(share * degree))) for share in (low_share, MIDDLE_OVER_LOW * low_share)
    )
    checks = [] if problem.fixed_size else [low, middle]
    degrees = sorted({*checks, degree - 2 * step, degree - step, degree})
    found = dict(zip(degrees, np.nan_to_num(values(count, degrees), nan=np.inf), strict=True))

    def changes(choice: int) -> float:
        own = found[degree][choice]
        coarser = np.array([found[degree - back * step][choice] for back in (1, 2)])
        return max(_largest((coarser - own) / question.scale(own)), question.defect(own))

    choices = range(len(found[degree]) if step else 1)  # a complete series needs no filter
    degree_error, choice = min((changes(choice), choice) for choice in choices)
    result = found[degree][choice]
    if problem.fixed_size or degree_error > _ROUGHLY_RIGHT:
        return (
            _Trial(result, degree_error, 0.0)
            if problem.fixed_size
            else _Trial(result, degree_error, degree_error, True)
        )

    scale = question.scale(result)
    (offset, at_low), (_, at_middle) = (
        min((_largest((own - result) / scale), choice) for choice, own in enumerate(found[check]))
        for check in checks
    )
    if offset > _ROUGHLY_RIGHT:
        return _Trial(result, degree_error, offset, True)
    richest = values(count + 3, [low])[0, at_low]
    change = richest - found[low][at_low]
    if _largest(change / scale) <= tolerance / 2:
        return _Trial(result + change, degree_error, _largest(change / scale))
    # The bulk of the change comes with one more function, and is worth measuring at a higher degree.
    richer = values(count + 1, checks)
    bulk = richer[1, at_middle] - found[middle][at_middle]
    rest = richest - richer[0, at_low]
    doubt = _largest((bulk + rest - change) / scale)
    return _Trial(result + bulk + rest, degree_error, _largest(rest / scale) + doubt)


def _largest(values: np.ndarray) -> float:
    largest = float(np.abs(values).max())
    return largest if math.isfinite(largest) else math.inf
