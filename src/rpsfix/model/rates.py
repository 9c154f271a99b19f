"""The six reactions of each model.

The functions take counts as numbers or as arrays, and are plain enough for numba. The reference
simulator and the exact solvers use them directly; the vectorised kernels are tested against them.
"""

from typing import Any, NamedTuple

import numpy as np

from rpsfix.model.parameters import BIRTH_DEATH, MORAN, Parameters, Triple

Counts = Any  # a count, or an array of counts

_BIRTHS_AND_DEATHS = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]
# Species i replaces its prey i+1; then the prey replaces i.
_REPLACEMENTS = [(1, -1, 0), (0, 1, -1), (-1, 0, 1), (-1, 1, 0), (0, -1, 1), (1, 0, -1)]


class Rules(NamedTuple):
    """The coefficients of the rates. The chemical model has fitness r_i, and no prey ever wins."""

    fixed_size: bool
    base: Triple
    gains: Triple
    losses: Triple
    prey_wins: float


def rules_of(parameters: Parameters) -> Rules:
    selected = parameters.model in (BIRTH_DEATH, MORAN)
    return Rules(
        fixed_size=parameters.model != BIRTH_DEATH,
        base=(1.0, 1.0, 1.0) if selected else parameters.r,
        gains=parameters.gains,
        losses=parameters.losses,
        prey_wins=float(selected),
    )


def changes_of(rules: Rules) -> np.ndarray:
    """Row k is the change in the three counts when reaction k fires."""
    return np.array(_REPLACEMENTS if rules.fixed_size else _BIRTHS_AND_DEATHS)


def reaction_rates(rules: Rules, n1: Counts, n2: Counts, n3: Counts, K: float) -> tuple[Counts, ...]:
    """The rates of the six reactions in a population that is not empty."""
    base, gains, losses = rules.base, rules.gains, rules.losses
    size = n1 + n2 + n3
    x1, x2, x3 = n1 / size, n2 / size, n3 / size
    # Eqs. (1) and (2)
    f1 = base[0] + gains[0] * x2 - losses[2] * x3
    f2 = base[1] + gains[1] * x3 - losses[0] * x1
    f3 = base[2] + gains[2] * x1 - losses[1] * x2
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
