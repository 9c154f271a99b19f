"""The rate equations of an infinite population, for any rates."""

import itertools
from collections.abc import Callable

import numpy as np
from scipy.integrate import solve_ivp

from rpsfix.errors import InputError
from rpsfix.model.own_rates import ROUNDING
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import Process, process_of
from rpsfix.model.program import OPERATIONS

_MAX_TIME = 1e12
_MAX_SELECTION_TIME = 1e4  # time × the largest entry of the matrix: up to a thousand orbits
_MAX_EVALUATIONS = 300_000  # of own rates
_RAMP = 1e-7

# The shares x and the size N give d(ln N)/dt, and d(ln x_i)/dt for those present.
Growth = Callable[[np.ndarray, float], list[float]]


def trajectory(parameters: Parameters, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """N and a row of x_i for each species, at rising `times`.

    dx_i/dt = x_i (f_i - f̄) and dN/dt = N (f̄ - N/K), Eq. (33), or their like for own rates.
    The unknowns are logarithms, so that a share that comes close to zero, as on a heteroclinic cycle,
    keeps its sign and its relative accuracy.
    """
    process = process_of(parameters)
    species = process.species
    start = np.array(process.starts[0].counts if parameters.initial else (1, 1, 1), float)[:species]
    present = np.flatnonzero(start)
    growth = _of_a_game(process, present, times[-1]) if process.game else _of_own_rates(process, present)

    def growth_rates(_: float, logarithms: np.ndarray) -> list[float]:
        return growth(_shares(logarithms[1:]), np.exp(logarithms[0]))

    first = np.log([process.initial_size, *start[present] / start.sum()])
    path = first[:, None]
    if times[-1] > 0:
        # N settles far sooner than the shares do, so the equations are stiff under weak selection.
        solution = solve_ivp(growth_rates, (0, times[-1]), first, "LSODA", times, rtol=1e-12, atol=1e-12)
        if not solution.success:
            raise InputError("times", f"the integration failed: {solution.message}")
        path = solution.y
    shares = np.zeros((species, len(times)))
    shares[present] = _shares(path[1:])
    return np.exp(path[0]), shares


def _of_a_game(process: Process, present: np.ndarray, last_time: float) -> Growth:
    assert process.game
    # Replacements count by what one side wins more than the other (Appendix A.3).
    selection = (process.game.selection + (process.game.base - process.game.base.T))[np.ix_(present, present)]
    longest = _MAX_SELECTION_TIME / max(np.abs(selection).max(), _MAX_SELECTION_TIME / _MAX_TIME)
    if last_time > longest:
        raise InputError("times", f"may reach {longest:.3g} at this strength of selection, got {last_time:g}")

    def growth(x: np.ndarray, size: float) -> list[float]:
        advantage = selection @ x
        mean = advantage @ x
        of_size = 0.0 if process.fixed_size else 1 + mean - size / process.environment.capacities[0]
        return [of_size, *(advantage - mean)]

    return growth


def _of_own_rates(process: Process, present: np.ndarray) -> Growth:
    """A comparison turns from 0 to 1 over a short ramp, so that a path can slide along a threshold."""
    assert process.own
    program, evaluations = process.own.program, itertools.count()
    ramp = {"less": lambda a, b: np.clip((b - a) / (_RAMP * np.maximum(1, np.abs(b))), 0, 1)}

    def growth(x: np.ndarray, size: float) -> list[float]:
        if next(evaluations) > _MAX_EVALUATIONS:
            raise InputError("times", "the path takes too many steps to get this far; ask for earlier times")
        if size > 1e100:
            raise InputError("birth", "the population grows without bound; ask for earlier times")
        counts = np.zeros(3)
        counts[present] = np.maximum(size * x, 1e-100)
        rates = program.run(counts[None], 0, OPERATIONS | ramp)[:, 0]
        if not ((rates >= -ROUNDING) & (rates < np.inf)).all():
            raise process.fault(counts, 0)
        rates *= process.actors(counts[None])[:, 0]
        each = (rates @ process.changes)[present] / counts[present]
        return [each @ x, *(each - each @ x)]

    return growth


def _shares(logarithms: np.ndarray) -> np.ndarray:
    weights = np.exp(logarithms - logarithms.max(axis=0))
    return np.asarray(weights / weights.sum(axis=0))
