"""In what order the solvers are tried, and when a second is worth a wait. docs/solver.md has the rules."""

import math
from collections.abc import Sequence
from dataclasses import replace
from types import ModuleType
from typing import NamedTuple

import numpy as np

from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.spectral import solve as spectral
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.results.types import ExactResult

TOLERANCE = 1e-7  # the default, from which on rare events are worth a wait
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
    """An estimate. It is None if the solver will refuse at once."""


def attempts_for(parameters: Parameters, tolerance: float, times: Sequence[float] | None) -> list[Attempt]:
    process, patience, tolerances = process_of(parameters), _NO_WAIT * (tolerance <= TOLERANCE), [tolerance]
    if patience and not times and _is_small(parameters):
        patience = math.inf if process.fixed_size else _SHORT_WAIT
        tolerances = sorted({tolerance, tolerance if process.fixed_size else min(tolerance, _INSISTENT)})
    expansions = [
        Attempt(spectral, one, spectral.solve_seconds(parameters, one, times)) for one in tolerances
    ]
    return _in_order(expansions, by_lattice(parameters, tolerance, times), patience)


def attempts_for_arrivals(parameters: Parameters, tolerance: float) -> list[Attempt]:
    """Polynomials give single states less well than sums, so the other solver goes first more often."""
    expansion = Attempt(spectral, tolerance, spectral.solve_seconds(parameters, tolerance, None))
    patience = _WAIT_FROM_INSIDE if tolerance <= TOLERANCE else _NO_WAIT
    return _in_order([expansion], by_lattice(parameters, tolerance, None), patience)


def attempts_for_every_start(parameters: Parameters, tolerance: float) -> list[Attempt]:
    process = process_of(parameters)
    counts = (max(process.initial_size - process.species, 0) + 1, 1, 1)[: process.species]
    seconds = spectral.solve_seconds(parameters, tolerance, None, every_start=True)
    state_by_state = by_lattice(replace(parameters, initial=counts), tolerance, None)
    return _in_order([Attempt(spectral, tolerance, seconds)], state_by_state, _NO_WAIT)


def by_lattice(parameters: Parameters, tolerance: float, times: Sequence[float] | None) -> Attempt:
    return Attempt(lattice, tolerance, lattice.solve_seconds(parameters, tolerance, times))


def _is_small(parameters: Parameters) -> bool:
    process = process_of(parameters)
    limit = _SMALL_FIXED if process.fixed_size else _SMALL_FLUCTUATING
    return max(process.peak, process.initial_size) <= limit * (1 + 1e-12)


def _in_order(expansions: list[Attempt], state_by_state: Attempt, patience: float) -> list[Attempt]:
    """Those that may answer. If none will, it is the one with the widest range, which says why."""
    attempts = [attempt for attempt in expansions if attempt.seconds is not None]
    if state_by_state.seconds is not None:
        rival = attempts[0].seconds if attempts else None
        goes_first = state_by_state.seconds < max(patience, rival or 0)
        attempts.insert(0 if goes_first else 1, state_by_state)
    return attempts or expansions[-1:]


def wait_for_rare_events(species: int, tolerance: float) -> float:
    """The estimated seconds that the state-by-state solver may take for what polynomials left unresolved."""
    if tolerance <= _INSISTENT:
        return math.inf
    return (_WAIT_FROM_INSIDE if species == 3 else _WAIT_FROM_AN_EDGE) * (tolerance <= TOLERANCE)


def wait_to_complete(result: ExactResult, tolerance: float) -> float:
    """The same, for the values that are missing from this result."""
    present = np.any([start.counts for start in process_of(result.parameters).starts], axis=0)
    winners = zip(result.TF_given_winner, result.fixation, present, strict=False)
    untimed = [chance for time, chance, can_win in winners if can_win and time is None]
    if tolerance <= TOLERANCE and any(chance > _LIKELY for chance in untimed):
        return math.inf
    if untimed or (result.T1 and None in result.mu):
        return wait_for_rare_events(3 if result.T1 else 2, tolerance)
    return 0
