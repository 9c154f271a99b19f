"""The solver in polynomials, with the functions that exact/solve.py describes."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rpsfix.errors import InputError, require
from rpsfix.exact.spectral import means
from rpsfix.exact.spectral.arrivals import arrivals_of
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.reach import accepted, unmet
from rpsfix.exact.spectral.refine import Answer, refine
from rpsfix.exact.spectral.resolution import Resolution, bytes_at, first_resolution, seconds_at
from rpsfix.exact.spectral.starts import EveryStart
from rpsfix.exact.spectral.tails import LAWS, MAX_BASIS_BYTES, Tails
from rpsfix.exact.spectral.trial import Question
from rpsfix.exact.terms import AT_ONCE, EDGES, FOR_EVER, RESOLVED, Arrivals, ByStart, Report, blank_result
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.results.types import ExactResult, Tail
from rpsfix.support.cost import Cost

TAIL_TOLERANCE = 2e-5
_BYTES_TO_START = 2e8
_LARGEST_FOR_ARRIVALS, _NEGATIVE_ARRIVALS = 2000, 1e-3


def solve(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None, report: Report
) -> ExactResult:
    problem = accepted(parameters, tolerance)
    if parameters.until is not None:
        tail, error = _tail(problem, times or [parameters.until], tolerance, math.inf, report)
        return replace(_unanswered(problem), tail=tail, error=error)
    result = _result(problem, _means(problem, tolerance, report))
    if times:
        # By Markov's inequality, less than 1e-6 of the runs last a million times their mean.
        tail, _ = _tail(problem, times, TAIL_TOLERANCE, 1e6 * (result.TF or 0), report)
        return replace(result, tail=tail)
    return result


def solve_with_arrivals(
    parameters: Parameters, tolerance: float, report: Report
) -> tuple[ExactResult, Arrivals]:
    problem = accepted(parameters, tolerance)
    if problem.alive < 3 or problem.peak > _LARGEST_FOR_ARRIVALS:
        cause = f"the law of arrival needs three species, and populations of at most {_LARGEST_FOR_ARRIVALS}"
        raise InputError("K", cause)
    answer = _means(problem, tolerance, report)
    # Single states take more resolution than sums over them.
    degree, count, _ = answer.resolution
    degree, count = min(3 * degree // 2, problem.last_degree), 1 if problem.fixed_size else max(count + 2, 4)
    arrivals = arrivals_of(problem, Resolution(degree, count), report)
    negative = -sum(chance[chance < 0].sum() for _, _, chance in arrivals)
    cause = "the law of arrival is too rough for polynomials: the start or K- is too small"
    require(negative < _NEGATIVE_ARRIVALS, "initial", cause)
    result = _result(problem, answer)
    for (_, _, chance), survival in zip(arrivals, result.survival, strict=True):
        np.maximum(chance, 0, out=chance)
        chance *= survival / (chance.sum() or 1)
    return result, arrivals


def fixation_by_start(parameters: Parameters, tolerance: float, report: Report) -> ByStart:
    problem = accepted(parameters, tolerance, every_start=True)
    question = EveryStart(problem)
    answer = _settle(problem, question, tolerance, first_resolution(problem, tolerance), report)
    counts, chances = question.counts, np.minimum(answer.values.reshape(-1, 3), 1)
    chances[chances <= answer.error] = np.nan
    return counts, np.where(counts > 0, chances, 0), answer.error


def cost(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None, every_start: bool = False
) -> Cost:
    problem = accepted(parameters, tolerance, every_start)
    first = first_resolution(problem, tolerance)
    seconds, needed = seconds_at(problem, first), bytes_at(problem, first)
    of_tails = min(50 * needed, MAX_BASIS_BYTES) if times else 0
    return Cost(seconds * (40 if times else 1), _BYTES_TO_START + needed + of_tails)


def _settle(
    problem: Problem, question: Question, tolerance: float, first: Resolution, report: Report
) -> Answer:
    answer = refine(problem, question, tolerance, first, report)
    if answer.limit:
        raise unmet(problem, answer, tolerance)
    return answer


def _means(problem: Problem, tolerance: float, report: Report) -> Answer:
    """If the times given the winner are all that misses the tolerance, they are left out."""
    first = first_resolution(problem, tolerance)
    answer = refine(problem, means.Means(problem, tolerance), tolerance, first, report)
    untimed = means.Means(problem, tolerance, timed=False)
    if not answer.limit:
        return answer
    if np.isfinite(answer.scale[means.TIMED]).any() and untimed.rounding(answer.values) < tolerance:
        return _settle(problem, untimed, tolerance, answer.resolution, report)
    raise unmet(problem, answer, tolerance)


def _result(problem: Problem, answer: Answer) -> ExactResult:
    values, species = answer.values, problem.species
    survival, share = np.clip(values[means.REACHED], 0, 1), values[means.SHARE]
    if problem.alive == 2:
        starts = process_of(problem.parameters).starts
        counts, weights = np.array([one.counts for one in starts]), [one.probability for one in starts]
        on_edge = np.array([counts[:, pair].all(axis=1) for pair in EDGES])
        survival, share = np.average([on_edge, on_edge * counts.T / counts.sum(axis=1)], -1, weights)
    fixation = np.clip(values[means.FIXED], 0, 1)

    def given(joint: np.ndarray, chances: np.ndarray, most: float) -> tuple[float | None, ...]:
        return tuple(
            float(np.clip(both / chance, 0, most)) if chance > RESOLVED * answer.error else None
            for both, chance in zip(joint, chances, strict=True)
        )

    # A time is given only if its own error was measured, and is part of `error`.
    timed = np.isfinite(answer.scale[means.TIMED]) & (values[means.TIMED] > 0)
    T1, T2 = values[[means.T1, means.T2]].tolist()
    switches = values[[means.SWITCHES1, means.SWITCHES2]] * max(problem.environment.leaving_rates)
    edges = slice(3 if species == 3 else 0)
    return replace(
        _unanswered(problem),
        survival=tuple(survival[edges].tolist()),
        absorption=given(values[means.WON], survival, 1)[edges],
        fixation=tuple(fixation[:species].tolist()),
        mu=given(share, survival, 1)[edges],
        T1=T1,
        T2=T2,
        TF=T1 + T2,
        switches=tuple(switches.tolist()),
        TF_given_winner=given(values[means.TIMED], fixation * timed, math.inf)[:species],
        residual=float(means.Means(problem, answer.error).defect(values)),
        error=float(answer.error),
    )


def _unanswered(problem: Problem) -> ExactResult:
    cutoff = None if problem.fixed_size else problem.sizes.largest
    triples = math.comb(problem.size - 1, 2) if cutoff is None else math.comb(cutoff, 3) * problem.levels
    return blank_result(problem.parameters, "spectral", triples, cutoff)


def _tail(
    problem: Problem, times: Sequence[float], tolerance: float, end: float, report: Report
) -> tuple[Tail, float]:
    """The tail and its error. Nothing is taken to happen after `end`."""
    held = np.minimum(times, min(end, FOR_EVER))
    later = np.unique(held[held > AT_ONCE])
    laws, error = np.array([[problem.alive == 3, 1.0, 0, 0, 0]]).T, 0.0
    if len(later):
        first = first_resolution(problem, tolerance / 3)
        answer = refine(problem, Tails(problem, later, tolerance / 2), tolerance / 2, first, report)
        if answer.limit:
            raise unmet(problem, answer._replace(error=2 * answer.error), tolerance, of_tails=True)
        found = np.hstack([laws, answer.values[:-1].reshape(LAWS, -1).clip(0, 1)])
        laws = _tidied(found, min(answer.error, tolerance / 12))
        error = answer.error + np.abs(laws - found).max()
    T1, TF, *won = map(tuple, laws[:, np.searchsorted(later, held, "right")].tolist())
    return Tail(times=tuple(times), T1=T1, TF=TF, won=tuple(won[: problem.species])), float(error)


def _tidied(laws: np.ndarray, noise: float) -> np.ndarray:
    """Noise becomes 0, the tails fall, and the chances of the outcomes add up to 1."""
    laws = laws * (laws > noise)
    (T1, TF), won = np.minimum.accumulate(laws[:2], axis=1), np.maximum.accumulate(laws[2:], axis=1)
    over = won.sum(axis=0)
    TF = np.where(over > 0, TF, 1)
    return np.vstack([np.minimum(T1, TF), TF, won * (1 - TF) / np.where(over > 0, over, 1)])
