"""The six reactions of each model.

The functions take counts as numbers or as arrays, and are plain enough for numba. The reference
simulator and the exact solvers use them directly; the vectorised kernels are tested against them.
"""

from typing import Any, NamedTuple

import numpy as np

from rpsfix.model.parameters import BIRTH_DEATH, MORAN, Matrix, Parameters, Triple, weights_of

Counts = Any  # a count, or an array of counts

_BIRTHS_AND_DEATHS = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]
# Species i replaces i+1; then i+1 replaces i.
_REPLACEMENTS = [(1, -1, 0), (0, 1, -1), (-1, 0, 1), (-1, 1, 0), (0, -1, 1), (1, 0, -1)]


def selection_matrix(parameters: Parameters) -> np.ndarray:
    """The 3×3 matrix A with f_i = 1 + Σ_j A_ij x_j. It is padded with zeros for two species."""
    matrix = np.zeros((3, 3))
    if parameters.payoff is None:
        # Eqs. (1) and (2)
        predator, prey = [0, 1, 2], [1, 2, 0]
        matrix[predator, prey] += parameters.gains
        matrix[prey, predator] -= parameters.losses
    else:
        size = parameters.species_count
        # The largest valid s can pass -1 by a rounding error.
        matrix[:size, :size] = np.maximum(parameters.s * np.array(parameters.payoff), -1)
    return matrix


def fitness_matrix(parameters: Parameters) -> np.ndarray:
    """F = 1 + A, with f_i = Σ_j F_ij x_j. No term of that sum is negative."""
    return 1 + selection_matrix(parameters)


class Rules(NamedTuple):
    """The coefficients of the rates, with f_i = base_i + Σ_j matrix_ij x_j.

    The chemical model has fitness r_i, and no prey ever wins.
    """

    fixed_size: bool
    base: Triple
    matrix: Matrix
    prey_wins: float


def rules_of(parameters: Parameters) -> Rules:
    selected = parameters.model in (BIRTH_DEATH, MORAN)
    if parameters.payoff is None:
        base = (1.0, 1.0, 1.0) if selected else weights_of(parameters)
        matrix = selection_matrix(parameters)
    else:
        # Any fitness may come close to 0, and in this form it cannot round to less.
        base, matrix = (0.0, 0.0, 0.0), fitness_matrix(parameters)
    return Rules(parameters.model != BIRTH_DEATH, base, tuple(map(tuple, matrix.tolist())), float(selected))


def changes_of(rules: Rules) -> np.ndarray:
    """Row k is the change in the three counts when reaction k fires."""
    return np.array(_REPLACEMENTS if rules.fixed_size else _BIRTHS_AND_DEATHS)


def reaction_rates(rules: Rules, n1: Counts, n2: Counts, n3: Counts, K: float) -> tuple[Counts, ...]:
    """The rates of the six reactions in a population that is not empty."""
    base, (row1, row2, row3) = rules.base, rules.matrix
    size = n1 + n2 + n3
    x1, x2, x3 = n1 / size, n2 / size, n3 / size
    f1 = base[0] + row1[0] * x1 + row1[1] * x2 + row1[2] * x3
    f2 = base[1] + row2[1] * x2 + row2[2] * x3 + row2[0] * x1
    f3 = base[2] + row3[2] * x3 + row3[0] * x1 + row3[1] * x2
    if rules.fixed_size:
        # Appendices A.2 and A.3
        back = rules.prey_wins
        return (
            f1 * n1 * x2,
            f2 * n2 * x3,
            f3 * n3 * x1,
            back * f2 * n2 * x1,
            back * f3 * n3 * x2,
            back * f1 * n1 * x3,
        )
    # Eq. (6)
    crowding = size / K
    return f1 * n1, f2 * n2, f3 * n3, crowding * n1, crowding * n2, crowding * n3
