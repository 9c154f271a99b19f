"""What this solver refuses at once, and what it says if it misses the tolerance."""

import math

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.refine import Answer
from rpsfix.exact.spectral.resolution import affordable_degree, first_resolution, seconds_at
from rpsfix.model.parameters import CHEMICAL
from rpsfix.model.switching import switching_of
from rpsfix.simulation.cost import events_per_run

_LARGEST_CONSTANT, _LARGEST_SWITCHING, _LARGEST_FOR_EVERY_START = 10**6, 20_000, 2000
_STRONGEST_SELECTION = 20_000  # s K+
_SLACK = 1 + 1e-9
# A solve of this many seconds is not begun if a run is forecast to take this many events. Double precision
# ends near 1e18, and the margin is for the forecast.
_WORTH_A_FORECAST, _ENDLESS = 0.3, 1e40
_TOO_LONG = "fixation takes too long for double precision"


class TooSlow(InputError):
    """The process lasts too long for double precision, and so for any simulation."""


def refusal(problem: Problem, tolerance: float) -> InputError | None:
    parameters = problem.parameters
    if parameters.period is not None:
        return InputError("period", "the master equation is solved for constant and random environments only")
    if problem.alive == 1 or (problem.fixed_size and problem.size < problem.alive):
        return InputError("initial", "so few species or individuals leave nothing to expand")
    capacity = switching_of(parameters).abundant
    limit, kind = (_LARGEST_SWITCHING, "switching") if parameters.gamma else (_LARGEST_CONSTANT, "constant")
    for key, size in (("K", capacity), ("initial", problem.size)):
        if size > limit * _SLACK:
            cause = (
                f"with a {kind} K the solver takes populations up to {limit:,}, and this one is {size:,.0f}"
            )
            return InputError(key, cause)
    size_key = "K" if parameters.initial is None else "initial"
    if problem.every_start and problem.alive == 3 and problem.size > _LARGEST_FOR_EVERY_START:
        cause = (
            f"all starts at once are solved up to a size of {_LARGEST_FOR_EVERY_START}, not {problem.size:,}"
        )
        return InputError(size_key, cause)

    if parameters.model == CHEMICAL:
        key, name, selection = "K", "K", capacity
    elif parameters.payoff is None:
        key, name, selection = "s", "s K+" if parameters.gamma else "s K", parameters.s * capacity
    else:
        key, name, selection = "s", "s K times the largest payoff", np.abs(problem.selection).max() * capacity
    if selection > _STRONGEST_SELECTION * _SLACK:
        return InputError(
            key, f"the solver takes {name} up to {_STRONGEST_SELECTION:,}, and here it is {selection:,.0f}"
        )

    degree, functions, low_share = first = first_resolution(problem, tolerance)
    if degree > affordable_degree(problem, functions, low_share):
        advice = "a smaller K or s, or a looser tolerance"
        if parameters.initial is not None and not problem.every_start:
            advice = f"a start further from the boundary, {advice}"
        return InputError(
            size_key, f"polynomials of degree about {degree} would not fit in memory; try {advice}"
        )
    if seconds_at(problem, first) > _WORTH_A_FORECAST and events_per_run(parameters) > _ENDLESS:
        return TooSlow(_cause_of_delay(problem), f"{_TOO_LONG}; try a smaller K or s")
    return None


def _cause_of_delay(problem: Problem) -> str:
    return "epsilon" if problem.parameters.epsilon < 0 else "s"


def unmet(problem: Problem, answer: Answer, tolerance: float, of_tails: bool) -> InputError:
    error, parameters = answer.error, problem.parameters
    reached = (
        f"the error came down to {error:.2g}, not to {tolerance:g}" if error < 0.1 else "no digit settled"
    )
    if of_tails:
        return InputError("times", f"in the tails {reached}; try other times, or a smaller K or s")
    looser = f"a tolerance of 1e{math.ceil(math.log10(1.5 * error))}, or " if error < 6e-3 else ""
    if answer.limit == "functions":
        key = "gamma" if parameters.gamma else "initial" if parameters.initial else "K"
        return InputError(
            key, f"{reached}, as the size ranges too widely; try {looser}a narrower range of sizes"
        )
    if answer.limit == "degree":
        return InputError(
            "tolerance" if looser else "K",
            f"{reached} by degree {answer.resolution.degree}; try {looser}a smaller K or s",
        )
    if error < 1e-9:
        return InputError(
            "tolerance", f"{reached}, which is the limit of double precision here; try {looser}a smaller K"
        )
    return TooSlow(_cause_of_delay(problem), f"{reached}, as {_TOO_LONG}; try {looser}a smaller K or s")
