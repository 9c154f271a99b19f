"""In what order the solvers are tried, and when a second is worth a wait. docs/solver.md has the rules."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from types import ModuleType
from typing import NamedTuple

import numpy as np

from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.pair import solve as pair
from rpsfix.exact.spectral import solve as spectral
from rpsfix.inputs.values import TOLERANCE
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.results.types import ExactResult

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
    seconds: float | None
    """An estimate. It is None if the solver would refuse at once."""


def attempts_for(
    parameters: Parameters, tolerance: float, times: Sequence[float] | None
) -> Iterator[Attempt]:
    patience, tolerances = _NO_WAIT * (tolerance <= TOLERANCE), [tolerance]
    if patience and not times and _is_small(parameters):
        if process_of(parameters).fixed_size:
            patience = math.inf
        else:
            patience, tolerances = _SHORT_WAIT, sorted({tolerance, min(tolerance, _INSISTENT)})
    # Where both expansions serve, the first is the quicker.
    solvers = (spectral, pair) if parameters.until is None else (pair, spectral)
    expansions = (attempt_by(solver, parameters, one, times) for one in tolerances for solver in solvers)
    return _in_order(expansions, attempt_by(lattice, parameters, tolerance, times), patience)


def attempts_for_arrivals(parameters: Parameters, tolerance: float) -> Iterator[Attempt]:
    """Polynomials give single states less well than sums, so the other solver goes first more often."""
    expansion, state_by_state = (attempt_by(solver, parameters, tolerance) for solver in (spectral, lattice))
    return _in_order([expansion], state_by_state, _WAIT_FROM_INSIDE if tolerance <= TOLERANCE else _NO_WAIT)


def attempts_for_every_start(parameters: Parameters, tolerance: float) -> Iterator[Attempt]:
    """That costs about as much as the start next to a corner, unless a solver has an estimate of its own."""
    process = process_of(parameters)
    counts = (max(process.initial_size - process.species, 0) + 1, 1, 1)[: process.species]
    by_pair, state_by_state = (
        attempt_by(solver, replace(parameters, initial=counts), tolerance) for solver in (pair, lattice)
    )
    seconds = spectral.solve_seconds(parameters, tolerance, None, every_start=True)
    return _in_order([Attempt(spectral, tolerance, seconds), by_pair], state_by_state, _NO_WAIT)


def attempt_by(
    solver: ModuleType, parameters: Parameters, tolerance: float, times: Sequence[float] | None = None
) -> Attempt:
    return Attempt(solver, tolerance, solver.solve_seconds(parameters, tolerance, times))


def explainers(parameters: Parameters) -> list[ModuleType]:
    """If no solver answers, the first of these says why. The others add why they are out of range too."""
    return [spectral] if process_of(parameters).game else [lattice, pair]


def _is_small(parameters: Parameters) -> bool:
    process = process_of(parameters)
    limit = _SMALL_FIXED if process.fixed_size else _SMALL_FLUCTUATING
    return max(process.peak, process.initial_size) <= limit * (1 + 1e-12)


def _in_order(expansions: Iterable[Attempt], state_by_state: Attempt, patience: float) -> Iterator[Attempt]:
    """Those that may answer. The cost of an expansion is estimated only once it is needed."""
    serving = (attempt for attempt in expansions if attempt.seconds is not None)
    first = list(itertools.islice(serving, 1))
    if state_by_state.seconds is None:
        return itertools.chain(first, serving)
    if state_by_state.seconds < max([patience, *(attempt.seconds or 0 for attempt in first)]):
        return itertools.chain([state_by_state], first, serving)
    return itertools.chain(first, serving, [state_by_state])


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
    present = np.any([start.counts for start in process_of(result.parameters).starts], axis=0)
    winners = zip(result.TF_given_winner, result.fixation, present, strict=False)
    untimed = [chance for time, chance, can_win in winners if can_win and time is None]
    if tolerance <= TOLERANCE and any(chance > _LIKELY for chance in untimed):
        return math.inf
    if untimed or (result.T1 and None in result.mu):
        return wait_for_rare_events(3 if result.T1 else 2, tolerance)
    return 0
