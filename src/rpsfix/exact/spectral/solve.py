"""The ways in to the solver in polynomials. `report` is called often while it works."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.spectral import means
from rpsfix.exact.spectral.arrivals import Arrivals, arrivals_of
from rpsfix.exact.spectral.problem import EDGES, Problem
from rpsfix.exact.spectral.reach import refusal, unmet
from rpsfix.exact.spectral.refine import Answer, refine
from rpsfix.exact.spectral.resolution import Resolution, first_resolution, seconds_at
from rpsfix.exact.spectral.starts import EveryStart
from rpsfix.exact.spectral.tails import Tails
from rpsfix.exact.spectral.trial import Question
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult, Tail

Report = Callable[[], object]

TAIL_TOLERANCE = 2e-5
# A value that is conditional on an event is given if the event's probability is this many errors.
_RESOLVED = 100
_LARGEST_FOR_ARRIVALS, _NEGATIVE_ARRIVALS = 2000, 1e-3


def solve(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None, report: Report
) -> ExactResult:
    problem = _accepted(parameters, tolerance)
    answer = _settle(problem, means.Means(problem), tolerance, first_resolution(problem, tolerance), report)
    result = _result(problem, answer)
    return replace(result, tail=_tail(problem, times, result.TF or 0.0, report)) if times else result


def solve_with_arrivals(
    parameters: Parameters, tolerance: float, report: Report
) -> tuple[ExactResult, Arrivals]:
    problem = _accepted(parameters, tolerance)
    if problem.alive < 3 or problem.peak > _LARGEST_FOR_ARRIVALS:
        cause = f"the law of arrival needs three species, and populations of at most {_LARGEST_FOR_ARRIVALS}"
        raise InputError("K", cause)
    answer = _settle(problem, means.Means(problem), tolerance, first_resolution(problem, tolerance), report)
    # Single states take more resolution than sums over them.
    degree, count, _ = answer.resolution
    finer = Resolution(
        min(3 * degree // 2, problem.last_degree), 1 if problem.fixed_size else max(count + 2, 4)
    )
    arrivals = arrivals_of(problem, finer, report)
    negative = -sum(chance[chance < 0].sum() for _, _, chance in arrivals)
    if not negative < _NEGATIVE_ARRIVALS:
        raise InputError(
            "initial", "the law of arrival is too rough for polynomials: the start or K- is too small"
        )
    result = _result(problem, answer)
    for (_, _, chance), survival in zip(arrivals, result.survival, strict=True):
        np.maximum(chance, 0, out=chance)
        chance *= survival / (chance.sum() or 1)
    return result, arrivals


def fixation_by_start(
    parameters: Parameters, tolerance: float, report: Report
) -> tuple[np.ndarray, np.ndarray, float]:
    problem = _accepted(parameters, tolerance, every_start=True)
    question = EveryStart(problem)
    answer = _settle(problem, question, tolerance, first_resolution(problem, tolerance), report)
    return question.counts, np.clip(answer.values.reshape(-1, 3), 0, 1), answer.error


def solve_seconds(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None = None, every_start: bool = False
) -> float | None:
    """A rough estimate of the time on one core; None if the problem is out of range."""
    try:
        problem = _accepted(parameters, tolerance, every_start)
    except InputError:
        return None
    return seconds_at(problem, first_resolution(problem, tolerance)) * (20 if times else 1)


def _accepted(parameters: Parameters, tolerance: float, every_start: bool = False) -> Problem:
    problem = Problem(parameters, every_start)
    if error := refusal(problem, tolerance):
        raise error
    return problem


def _settle(
    problem: Problem, question: Question, tolerance: float, first: Resolution, report: Report
) -> Answer:
    answer = refine(problem, question, tolerance, first, report)
    if answer.limit:
        raise unmet(problem, answer, tolerance, of_tails=isinstance(question, Tails))
    return answer


def _result(problem: Problem, answer: Answer) -> ExactResult:
    values, species = answer.values, problem.parameters.species_count
    survival, share = np.clip(values[means.REACHED], 0, 1), values[means.SHARE]
    if problem.alive == 2:
        starts = np.array(problem.starts)
        on_edge = np.array([starts[:, pair].all(axis=1) for pair in EDGES])
        survival, share = on_edge.mean(axis=1), (on_edge * starts.T).mean(axis=1) / problem.size
    fixation = np.clip(values[means.FIXED], 0, 1)

    def given(joint: np.ndarray, chances: np.ndarray, most: float) -> tuple[float | None, ...]:
        return tuple(
            float(np.clip(both / chance, 0, most)) if chance > _RESOLVED * answer.error else None
            for both, chance in zip(joint, chances, strict=True)
        )

    scarce_rate, abundant_rate = problem.process.leaving_rates[0], problem.process.leaving_rates[-1]
    stages = (values[[means.T1, means.T1_ABUNDANT]], values[[means.T2, means.T2_ABUNDANT]])
    T1, T2 = (float(total) for total, _ in stages)
    edges = slice(3 if species == 3 else 0)
    cutoff = None if problem.fixed_size else problem.process.largest
    triples = math.comb(problem.size - 1, 2) if cutoff is None else math.comb(cutoff, 3) * problem.levels
    return ExactResult(
        survival=tuple(survival[edges].tolist()),
        absorption=given(values[means.WON], survival, 1)[edges],
        fixation=tuple(fixation[:species].tolist()),
        mu=given(share, survival, 1)[edges],
        T1=T1,
        T2=T2,
        TF=T1 + T2,
        switches=tuple(float(scarce_rate * (total - high) + abundant_rate * high) for total, high in stages),
        TF_given_winner=given(values[means.TIMED], fixation, math.inf)[:species],
        parameters=problem.parameters,
        states=triples if species == 3 else 0,
        residual=float(means.Means(problem).defect(values)),
        cutoff=cutoff,
        cutoff_weight=0.0,
        error=float(answer.error),
        method="spectral",
    )


def _tail(problem: Problem, times: Sequence[float], mean: float, report: Report) -> Tail:
    # No rate is so large that anything happens sooner. Later, Markov's inequality leaves less than 1e-6.
    later = sorted({time for time in times if 1e-30 < time < 1e6 * mean})
    chances = {time: (0.0, 0.0) for time in times if time >= 1e6 * mean}
    if later:
        question, first = Tails(problem, later, TAIL_TOLERANCE), first_resolution(problem, TAIL_TOLERANCE / 3)
        found = _settle(problem, question, TAIL_TOLERANCE, first, report).values[:-1].reshape(2, -1)
        found = np.minimum.accumulate(np.clip(found, 0, 1), axis=1)
        chances |= dict(
            zip(later, zip(found.min(axis=0).tolist(), found[1].tolist(), strict=True), strict=True)
        )
    T1, TF = zip(*(chances.get(time, (float(problem.alive == 3), 1.0)) for time in times), strict=True)
    return Tail(times=tuple(times), T1=T1, TF=TF)
