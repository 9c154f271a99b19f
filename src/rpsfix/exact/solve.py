"""The one way in to the master equation. It chooses between the two solvers; docs/solver.md says how."""

import contextlib
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from rpsfix.errors import InputError
from rpsfix.exact.advice import with_advice
from rpsfix.exact.lattice import solve as lattice
from rpsfix.exact.spectral import solve as spectral
from rpsfix.exact.spectral.arrivals import Arrivals
from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.population import initial_size, peak_capacity, possible_starts
from rpsfix.results.types import ExactResult

Answer = TypeVar("Answer")
Report = Callable[[], object]

TOLERANCE = 1e-7

# At the default tolerance or a tighter one, populations up to these sizes are solved state by state.
_SMALL_FLUCTUATING, _SMALL_FIXED = 120, 1500
# The estimated seconds that the state-by-state solver may take at such a tolerance: to go first anyway,
# and to resolve an event that is too rare for the polynomials (four times as long from an edge).
_NO_WAIT, _WORTH_A_WAIT = 0.5, 30
_INSISTENT = 1e-10  # a tolerance at which any wait is worth it


def _silent() -> None:
    pass


def solve(
    parameters: Parameters,
    tolerance: float = TOLERANCE,
    times: Sequence[float] | None = None,
    report: Report = _silent,
) -> ExactResult:
    """`report` is called often while a solver works. An InputError says if the tolerance is missed."""
    started = time.perf_counter()
    result = _first_answer(
        parameters,
        _costs(parameters, tolerance, times),
        by_lattice=lambda: lattice.solve(parameters, tolerance, times, report),
        by_spectral=lambda: spectral.solve(parameters, tolerance, times, report),
    )
    if result.method == "spectral" and tolerance <= TOLERANCE and _misses_a_rare_event(result):
        seconds = lattice.solve_seconds(parameters, tolerance)
        patience = _WORTH_A_WAIT * (1 if result.T1 else 4) if tolerance > _INSISTENT else math.inf
        if seconds is not None and seconds < patience:
            with contextlib.suppress(InputError):
                result = replace(lattice.solve(parameters, tolerance, None, report), tail=result.tail)
    return replace(result, seconds=time.perf_counter() - started)


def solve_with_arrivals(
    parameters: Parameters, tolerance: float = TOLERANCE, report: Report = _silent
) -> tuple[ExactResult, Arrivals]:
    """Also, for each edge, the predators, prey and probability of each state in which Stage 1 can end.

    `error` is that of the result. In polynomials, a single state's probability is less accurate than sums.
    """
    started = time.perf_counter()
    costs = _costs(parameters, tolerance)
    result, arrivals = _first_answer(
        parameters,
        costs._replace(lattice_preferred=costs.lattice_preferred or (costs.lattice or 0) < _NO_WAIT),
        by_lattice=lambda: lattice.solve_with_arrivals(parameters, tolerance, report),
        by_spectral=lambda: spectral.solve_with_arrivals(parameters, tolerance, report),
    )
    return replace(result, seconds=time.perf_counter() - started), arrivals


def fixation_by_start(
    parameters: Parameters, tolerance: float = TOLERANCE, report: Report = _silent
) -> tuple[np.ndarray, np.ndarray, float]:
    """All counts of the initial size, each species' probability of winning from there, and the error."""
    species = parameters.species_count
    inside = replace(parameters, initial=(max(initial_size(parameters) - species, 0) + 1, 1, 1)[:species])
    costs = _Costs(
        lattice.solve_seconds(inside, tolerance),
        spectral.solve_seconds(parameters, tolerance, every_start=True),
        lattice_preferred=False,
    )
    return _first_answer(
        parameters,
        costs,
        by_lattice=lambda: lattice.fixation_by_start(parameters, tolerance, report),
        by_spectral=lambda: spectral.fixation_by_start(parameters, tolerance, report),
    )


def solve_seconds(
    parameters: Parameters, tolerance: float = TOLERANCE, times: Sequence[float] | None = None
) -> float | None:
    """An instant, rough estimate of the time that `solve` takes on one core; None if it would refuse."""
    costs = _costs(parameters, tolerance, times)
    return costs.lattice if costs.lattice_goes_first else costs.spectral


def _misses_a_rare_event(result: ExactResult) -> bool:
    present = np.any(possible_starts(result.parameters), axis=0)
    conditional = [time for time, can_win in zip(result.TF_given_winner, present, strict=False) if can_win]
    return None in conditional or (result.T1 > 0 and None in result.mu)


class _Costs(NamedTuple):
    """The estimated seconds of each solver; None where it refuses."""

    lattice: float | None
    spectral: float | None
    lattice_preferred: bool

    @property
    def lattice_goes_first(self) -> bool:
        if self.lattice is None or self.spectral is None:
            return self.lattice is not None
        return self.lattice_preferred or self.lattice < self.spectral


def _costs(parameters: Parameters, tolerance: float, times: Sequence[float] | None = None) -> _Costs:
    seconds = lattice.solve_seconds(parameters, tolerance, times)
    small = _SMALL_FLUCTUATING if parameters.model == BIRTH_DEATH else _SMALL_FIXED
    is_small = max(peak_capacity(parameters), initial_size(parameters)) <= small * (1 + 1e-12)
    is_quick = seconds is not None and seconds < _NO_WAIT
    preferred = tolerance <= TOLERANCE and (is_quick or (is_small and not times))
    return _Costs(seconds, spectral.solve_seconds(parameters, tolerance, times), preferred)


def _first_answer(
    parameters: Parameters, costs: _Costs, by_lattice: Callable[[], Answer], by_spectral: Callable[[], Answer]
) -> Answer:
    """Each solver stands in for the other. If both refuse, the one with the wider range says why."""
    attempts = [by_spectral] * (costs.spectral is not None or costs.lattice is None)
    if costs.lattice is not None:
        attempts.insert(0 if costs.lattice_goes_first else 1, by_lattice)
    failures = []
    for attempt in attempts:
        try:
            return attempt()
        except InputError as failure:
            failures.append(failure)
    raise with_advice(failures[0], parameters) from None
