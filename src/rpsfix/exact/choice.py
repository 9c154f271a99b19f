"""In what order the solvers are tried, and when a second is worth a wait. docs/solver.md has the rules."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from types import ModuleType
from typing import NamedTuple

from rpsfix.errors import InputError
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.pair import solve as pair
from rpsfix.exact.spectral import solve as spectral
from rpsfix.inputs.values import TOLERANCE
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.results.types import ExactResult
from rpsfix.support.cost import Cost

# At the default tolerance or a tighter one, populations up to these sizes get all the digits that the
# state-by-state solver would give them. In polynomials that takes the tolerance _INSISTENT.
_SMALL_FLUCTUATING, _SMALL_FIXED = 120, 1500
_INSISTENT = 1e-10
# The estimated seconds that the state-by-state solver may take to go first, for any and for a small
# population, and then to resolve a rare event from a start with three and with two species.
_NO_WAIT, _SHORT_WAIT, _WAIT_FROM_INSIDE, _WAIT_FROM_AN_EDGE = 0.5, 1.5, 30, 120
_LIKELY = 1e-4  # the time of such a winner is worth any wait


class Attempt(NamedTuple):
    solver: ModuleType
    tolerance: float
    cost: Cost


def attempts_for(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None
) -> Iterator[Attempt]:
    process, patience, tolerances = process_of(parameters), _NO_WAIT * (tolerance <= TOLERANCE), [tolerance]
    small = _SMALL_FIXED if process.fixed_size else _SMALL_FLUCTUATING
    if patience and not times and max(process.peak, process.initial_size) <= small * (1 + 1e-12):
        if process.fixed_size:
            patience = math.inf
        else:
            patience, tolerances = _SHORT_WAIT, sorted({tolerance, min(tolerance, _INSISTENT)})
    # Where both expansions serve, the first is the quicker.
    solvers = (spectral, pair) if parameters.until is None else (pair, spectral)
    return _in_order(
        parameters, solvers, tolerances, patience, lambda solver, one: solver.cost(parameters, one, times)
    )


def attempts_for_arrivals(parameters: Parameters, tolerance: float) -> Iterator[Attempt]:
    """Polynomials give single states less well than sums, so the other solver goes first more often."""
    patience = _WAIT_FROM_INSIDE if tolerance <= TOLERANCE else _NO_WAIT
    return _in_order(
        parameters, [spectral], [tolerance], patience, lambda solver, one: solver.cost(parameters, one, None)
    )


def attempts_for_every_start(parameters: Parameters, tolerance: float) -> Iterator[Attempt]:
    """That costs about as much as the start next to a corner, unless a solver has an estimate of its own."""
    process = process_of(parameters)
    counts = (max(process.initial_size - process.species, 0) + 1, 1, 1)[: process.species]

    def cost_by(solver: ModuleType, tolerance: float) -> Cost:
        if solver is spectral:
            return spectral.cost(parameters, tolerance, None, every_start=True)
        return solver.cost(replace(parameters, initial=counts), tolerance, None)

    return _in_order(parameters, (spectral, pair), [tolerance], _NO_WAIT, cost_by)


def _in_order(
    parameters: Parameters,
    expansions: Sequence[ModuleType],
    tolerances: list[float],
    patience: float,
    cost_by: Callable[[ModuleType, float], Cost],
) -> Iterator[Attempt]:
    """Those that may answer, or an InputError if none does. A cost is estimated only once it is needed."""
    refusals = {}

    def serving(solvers: Sequence[ModuleType], tolerances: list[float]) -> Iterator[Attempt]:
        for tolerance, solver in itertools.product(tolerances, solvers):
            try:
                yield Attempt(solver, tolerance, cost_by(solver, tolerance))
            except InputError as refusal:
                refusals[solver] = refusal

    later, state_by_state = serving(expansions, tolerances), list(serving([lattice], tolerances[-1:]))
    first = list(itertools.islice(later, 1))
    if not first + state_by_state:
        key, cause = refusals[explainer(parameters)].args
        if explainer(parameters) is lattice and pair in refusals and key in ("K", "initial"):
            cause += f"; and {refusals[pair].cause}"
        raise InputError(key, cause)
    patience = max([patience, *(attempt.cost.seconds for attempt in first)])
    if state_by_state and state_by_state[0].cost.seconds < patience:
        return itertools.chain(state_by_state, first, later)
    return itertools.chain(first, later, state_by_state)


def explainer(parameters: Parameters) -> ModuleType:
    """If no solver answers, this one says why."""
    return spectral if process_of(parameters).game else lattice


def wait_for_rare_events(species: int, tolerance: float) -> float:
    """The estimated seconds that the state-by-state solver may take for what polynomials left unresolved."""
    if tolerance <= _INSISTENT:
        return math.inf
    return (_WAIT_FROM_INSIDE if species == 3 else _WAIT_FROM_AN_EDGE) * (tolerance <= TOLERANCE)


def wait_for_rare_starts(parameters: Parameters, tolerance: float) -> float:
    """The same for every start. Of the many starts of three species, some nearly always make a win rare."""
    process = process_of(parameters)
    wait = wait_for_rare_events(process.species, tolerance)
    is_costly = process.species == 3 and not process.fixed_size
    return min(wait, _NO_WAIT) if is_costly and tolerance > _INSISTENT else wait


def wait_to_complete(result: ExactResult, tolerance: float) -> float:
    """The same, for the values that are missing from this result."""
    if result.method == "lattice" or result.parameters.until is not None:
        return 0
    present = process_of(result.parameters).present
    winners = zip(result.TF_given_winner, result.fixation, present, strict=False)
    untimed = [chance for time, chance, can_win in winners if can_win and time is None]
    if tolerance <= TOLERANCE and any(chance > _LIKELY for chance in untimed):
        return math.inf
    if untimed or (result.T1 and None in result.mu):
        return wait_for_rare_events(3 if result.T1 else 2, tolerance)
    return 0
