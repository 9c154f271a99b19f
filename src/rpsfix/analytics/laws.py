"""The two laws, and the amplitudes of switching at which one gives way to the other.

Each law returns the species i (from 1) for which φ_{i,i+1} is largest; ties give several.
"""

import math

from rpsfix.model.parameters import Triple

# The value of sK at which Sec. 4.1.1 has the laws change over.
_CROSSOVER = 50


def law_of_the_weakest(r: Triple) -> set[int]:
    """Eqs. (11) and (19): under strong selection, the species with the smallest r_i."""
    return {index + 1 for index in range(3) if math.isclose(r[index], min(r))}


def law_of_stay_out(r: Triple) -> set[int]:
    """Eq. (10): under weak selection, the predator of the species with the largest r_i."""
    return {index + 1 for index in range(3) if math.isclose(r[(index + 1) % 3], max(r))}


def fast_threshold(sK: float) -> float:
    """gamma* of Sec. 4.1.1: above it, fast switching brings back the law of stay out."""
    return math.sqrt(slow_threshold(sK))


def slow_threshold(sK: float) -> float:
    """gamma-hat of Sec. 4.1.1: above it, the law of stay out holds at K-."""
    return max(0.0, 1 - _CROSSOVER / sK)
