"""The two laws. Each returns the species i (from 1) for which φ_{i,i+1} is largest; ties give several."""

import math

from rpsfix.model.parameters import Triple


def law_of_the_weakest(r: Triple) -> set[int]:
    """Eqs. (11) and (19): under strong selection, the species with the smallest r_i."""
    return {index + 1 for index in range(3) if math.isclose(r[index], min(r))}


def law_of_stay_out(r: Triple) -> set[int]:
    """Eq. (10): under weak selection, the predator of the species with the largest r_i."""
    return {index + 1 for index in range(3) if math.isclose(r[(index + 1) % 3], max(r))}
