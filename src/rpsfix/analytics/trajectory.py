"""The rate equations of an infinite population, for any game."""

import numpy as np
from scipy.integrate import solve_ivp

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of

_MAX_TIME = 1e12
_MAX_SELECTION_TIME = 1e4  # time × the largest entry of the matrix: up to a thousand orbits


def trajectory(parameters: Parameters, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """N and a row of x_i for each species, at rising `times`.

    dx_i/dt = x_i (f_i - f̄) and dN/dt = N (f̄ - N/K), Eq. (33). The unknowns are logarithms, so that a share
    that comes close to zero, as on a heteroclinic cycle, keeps its sign and its relative accuracy.
    """
    process = process_of(parameters)
    species = parameters.species_count
    start = np.array(parameters.initial or (1,) * species, float)[:species]
    present = np.flatnonzero(start)
    # Replacements count by what one side wins more than the other (Appendix A.3).
    game = process.game
    selection = (game.selection + (game.base - game.base.T))[np.ix_(present, present)]
    longest = _MAX_SELECTION_TIME / max(np.abs(selection).max(), _MAX_SELECTION_TIME / _MAX_TIME)
    if times[-1] > longest:
        raise InputError("times", f"may reach {longest:.3g} at this strength of selection, got {times[-1]:g}")

    def growth_rates(_: float, logarithms: np.ndarray) -> list[float]:
        advantage = selection @ (x := _shares(logarithms[1:]))
        mean = advantage @ x
        growth = 1 + mean - np.exp(logarithms[0]) / parameters.K if not process.fixed_size else 0.0
        return [growth, *(advantage - mean)]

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


def _shares(logarithms: np.ndarray) -> np.ndarray:
    weights = np.exp(logarithms - logarithms.max(axis=0))
    return np.asarray(weights / weights.sum(axis=0))
