"""An answer at one resolution, with an estimate of its error.

There are two truncations: of the degree, and of the functions of the size. What more functions change
hardly depends on the degree. So it is measured at low degrees, where that is cheap, and added on.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from rpsfix.exact.spectral.resolution import MIDDLE_OVER_LOW, Resolution
from rpsfix.exact.spectral.stages import Stages

NO_DIGIT = 0.1  # an error beyond this leaves a value without meaning
_MARGIN = 2  # the series oscillates, so its last changes can be smaller than what remains


class Question(Protocol):
    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        """Entry [truncation, filter, value], for truncations at these ascending degrees."""

    def scale(self, values: np.ndarray) -> np.ndarray:
        """What the error of each value is relative to. It is infinite for one whose error does not count."""

    def defect(self, values: np.ndarray) -> float:
        """How far the values are from something that they are known to satisfy."""

    def rounding(self, values: np.ndarray) -> float:
        """The error that no resolution can remove."""


class Trial(NamedTuple):
    values: np.ndarray
    scale: np.ndarray
    degree_error: float
    size_error: float
    rounding: float
    too_coarse: bool = False
    """The low degrees were too far off to tell what more functions of the size would change."""

    @property
    def error(self) -> float:
        return self.degree_error + self.size_error + self.rounding


def run_trial(question: Question, stages: Stages, resolution: Resolution, tolerance: float) -> Trial:
    problem, (degree, functions, low_share) = stages.problem, resolution

    def values(stages: Stages, degrees: list[int]) -> dict[int, np.ndarray]:
        stages.report()
        return dict(zip(degrees, question.values(stages, degrees), strict=True))

    def with_more_functions(more: int, degrees: list[int]) -> dict[int, np.ndarray]:
        richer = Stages(problem, functions + more, stages.report)
        richer.prepare(degree)
        return values(richer, degrees)

    stages.prepare(degree)
    low, middle = (min(degree, max(12, round(low_share * degree * more))) for more in (1, MIDDLE_OVER_LOW))
    found = values(stages, sorted({degree, *stages.coarser, *([] if problem.fixed_size else [low, middle])}))
    # The filter that has settled best is kept. A complete series needs none.
    fades = range(1 if problem.is_complete(degree) else len(found[degree]))
    coarser = np.array([found[truncation] for truncation in stages.coarser])
    degree_error, fade = min((_unsettled(question, found[degree], coarser, fade), fade) for fade in fades)
    result = found[degree][fade]
    scale, rounding = question.scale(result), _largest(question.rounding(result))
    if problem.fixed_size or degree_error > NO_DIGIT:
        return Trial(result, scale, degree_error, 0.0, rounding)

    (offset, low_fade), (_, middle_fade) = (
        min((_largest((own - result) / scale), fade) for fade, own in enumerate(found[check]))
        for check in (low, middle)
    )
    if offset > NO_DIGIT:
        return Trial(result, scale, degree_error, offset, rounding, too_coarse=True)
    richest = with_more_functions(3, [low])[low][low_fade]
    change = richest - found[low][low_fade]
    size_error = _largest(change / scale)
    if size_error > tolerance / 2:
        # The bulk of the change comes with one more function, and is worth measuring at a higher degree.
        richer = with_more_functions(1, [low, middle])
        bulk, rest = richer[middle][middle_fade] - found[middle][middle_fade], richest - richer[low][low_fade]
        size_error = _largest(rest / scale) + _largest((bulk + rest - change) / scale)
        change = bulk + rest
    size_error = max(size_error, _MARGIN * _largest(question.defect(result + change)) - degree_error)
    return Trial(result + change, scale, degree_error, size_error, rounding)


def _unsettled(question: Question, finest: np.ndarray, coarser: np.ndarray, fade: int) -> float:
    """The error of the truncation in the degree, with one of the filters."""
    own, others = finest[fade], np.delete(finest, fade, axis=0)
    scale = question.scale(own)
    change = max(_largest((coarser[:, fade] - own) / scale), _largest(question.defect(own)))
    # A filter's bias shrinks only slowly with the degree, but differs from that of any other.
    bias = min(_largest((other - own) / scale) for other in others) if fade else 0.0
    return max(_MARGIN * change, bias)


def _largest(values: np.ndarray | float) -> float:
    largest = float(np.abs(values).max())
    return largest if math.isfinite(largest) else math.inf
