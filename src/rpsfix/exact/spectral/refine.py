"""Raise the resolution until an answer has settled."""

import math
from typing import NamedTuple

import numpy as np

from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.resolution import Resolution, affordable_degree
from rpsfix.exact.spectral.stages import Stages
from rpsfix.exact.spectral.trial import NO_DIGIT, Question, Trial, run_trial
from rpsfix.exact.terms import Report

_MAX_FUNCTIONS = 14


class Answer(NamedTuple):
    values: np.ndarray
    scale: np.ndarray
    error: float
    resolution: Resolution
    limit: str | None = None
    """What kept the error above the tolerance, if it is: "rounding", "degree" or "functions"."""


def refine(
    problem: Problem, question: Question, tolerance: float, first: Resolution, report: Report
) -> Answer:
    """The first answer that meets the tolerance, or else the best one."""
    resolution, stages = first, Stages(problem, first.functions, report)
    best, stalled, drowned = Answer(np.empty(0), np.empty(0), math.inf, first), 0, 0
    while True:
        if stages.count != resolution.functions:
            stages = Stages(problem, resolution.functions, report)
        # A truncation that is too coarse may overflow, which then shows in its error.
        with np.errstate(all="ignore"):
            trial = run_trial(question, stages, resolution, tolerance)
        if trial.error <= tolerance:
            return Answer(trial.values, trial.scale, trial.error, resolution)
        stalled = 0 if trial.error < best.error / 2 else stalled + 1
        if trial.error < best.error:
            best = Answer(trial.values, trial.scale, trial.error, resolution)

        drowned = drowned + 1 if NO_DIGIT < trial.rounding < math.inf else 0
        goal = tolerance - trial.rounding
        if trial.rounding > tolerance / 2:
            is_the_rest = trial.error < min(3 * trial.rounding, 1) and trial.rounding > tolerance
            if max(stalled, drowned) >= 2 or is_the_rest:
                return best._replace(limit="rounding")
            goal = max(goal, trial.rounding) if trial.rounding > tolerance else goal
        finer = _finer(problem, resolution, trial, goal / 2)
        if finer == resolution or (stalled >= 5 and best.error < 1e-3):
            return best._replace(limit="functions" if trial.size_error > trial.degree_error else "degree")
        resolution = finer


def _finer(problem: Problem, resolution: Resolution, trial: Trial, goal: float) -> Resolution:
    """The next resolution, for each error to meet the goal. It is the same if memory allows no more."""
    degree, functions, low_share = resolution
    if trial.too_coarse:
        low_share = min(1.3 * low_share, 1.0)
    elif trial.size_error > max(goal, trial.degree_error / 30):
        for more in range(functions + 1, functions + (3 if trial.size_error > 600 * goal else 2)):
            if more <= _MAX_FUNCTIONS and affordable_degree(problem, more, low_share) >= degree:
                functions = more
        if functions == resolution.functions and trial.size_error > trial.degree_error:
            return resolution
    ceiling = min(problem.last_degree, affordable_degree(problem, functions, low_share))
    if trial.degree_error > goal or (functions, low_share) == resolution[1:]:
        # The number of correct digits grows about in proportion to the degree.
        error = trial.degree_error
        growth = math.log(goal / 30) / math.log(error / 30) if 0 < error < 1 and goal < 1 else 2
        degree = max(degree, min(math.ceil(degree * min(max(growth, 1.08), 1.4)) + 1, ceiling))
    return Resolution(degree, functions, low_share) if degree <= ceiling else resolution
