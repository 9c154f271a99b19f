"""Which of the two solvers goes first, and when the other is worth a wait. docs/solver.md has the rules."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.spectral import solve as spectral
from rpsfix.inputs.values import TOLERANCE
from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.population import initial_size, peak_capacity, possible_starts
from rpsfix.results.types import ExactResult
from rpsfix.simulation.cost import events_per_run

# At the default tolerance or a tighter one, populations up to these sizes get all the digits that the
# state-by-state solver would give them. In polynomials that takes the tolerance _INSISTENT.
_SMALL_FLUCTUATING, _SMALL_FIXED = 120, 1500
_INSISTENT = 1e-10
# The estimated seconds that the state-by-state solver may take to go first, for any and for a small
# population, and then to resolve a rare event from a start with three and with two species.
_NO_WAIT, _SHORT_WAIT, _WAIT_FROM_INSIDE, _WAIT_FROM_AN_EDGE = 0.5, 1.5, 30, 120


class Plan(NamedTuple):
    """The seconds are estimates, and None where a solver refuses."""

    lattice_seconds: float | None
    spectral_seconds: float | None
    spectral_tolerance: float
    lattice_preferred: bool = False

    @property
    def lattice_goes_first(self) -> bool:
        if self.lattice_seconds is None or self.spectral_seconds is None:
            return self.lattice_seconds is not None
        return self.lattice_preferred or self.lattice_seconds < self.spectral_seconds

    @property
    def seconds(self) -> float | None:
        return self.lattice_seconds if self.lattice_goes_first else self.spectral_seconds


def plan_for(parameters: Parameters, tolerance: float, times: Sequence[float] | None = None) -> Plan:
    seconds, patience = lattice.solve_seconds(parameters, tolerance, times), 0.0
    if tolerance <= TOLERANCE:
        size = max(peak_capacity(parameters), initial_size(parameters)) / (1 + 1e-12)
        patience = _NO_WAIT
        if parameters.model != BIRTH_DEATH and size <= _SMALL_FIXED and not times:
            patience = math.inf
        elif parameters.model == BIRTH_DEATH and size <= _SMALL_FLUCTUATING and not times:
            patience, tolerance = _SHORT_WAIT, min(tolerance, _INSISTENT)
    preferred = seconds is not None and (seconds < patience or _too_slow_to_expand(parameters, tolerance))
    return Plan(seconds, spectral.solve_seconds(parameters, tolerance, times), tolerance, preferred)


def _too_slow_to_expand(parameters: Parameters, tolerance: float) -> bool:
    """Whether the forecast time to fixation is so long that rounding will surely exceed the tolerance."""
    may_be_trapped = parameters.epsilon < 0 or parameters.payoff is not None
    return may_be_trapped and 1e-17 * events_per_run(parameters) / parameters.K > tolerance


def plan_for_arrivals(parameters: Parameters, tolerance: float) -> Plan:
    """Polynomials give single states less well than sums, so the other solver goes first more often."""
    plan = plan_for(parameters, tolerance)
    preferred = tolerance <= TOLERANCE or (plan.lattice_seconds or 0) < _NO_WAIT
    return plan._replace(lattice_preferred=preferred and (plan.lattice_seconds or 0) < _WAIT_FROM_INSIDE)


def plan_for_every_start(parameters: Parameters, tolerance: float) -> Plan:
    species = parameters.species_count
    inside = replace(parameters, initial=(max(initial_size(parameters) - species, 0) + 1, 1, 1)[:species])
    in_polynomials = spectral.solve_seconds(parameters, tolerance, every_start=True)
    seconds = lattice.solve_seconds(inside, tolerance)
    preferred = seconds is not None and _too_slow_to_expand(parameters, tolerance)
    return Plan(seconds, in_polynomials, tolerance, preferred)


def needs_the_lattice(result: ExactResult, tolerance: float) -> bool:
    """Whether polynomials left an event unresolved at this tolerance, and it is worth solving again."""
    present = np.any(possible_starts(result.parameters), axis=0)
    conditional = [time for time, can_win in zip(result.TF_given_winner, present, strict=False) if can_win]
    conditional += result.mu if result.T1 else []
    if result.method == "lattice" or tolerance > TOLERANCE or None not in conditional:
        return False
    seconds = lattice.solve_seconds(result.parameters, tolerance)
    patience = _WAIT_FROM_INSIDE if result.T1 else _WAIT_FROM_AN_EDGE
    return seconds is not None and (seconds < patience or tolerance <= _INSISTENT)
