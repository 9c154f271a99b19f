"""A solved value with the solver's error as its interval."""

import math

from rpsfix.results.types import GIVEN_THE_EDGE, PROBABILITIES, ExactResult
from rpsfix.results.uncertain import Uncertain

UNKNOWN = Uncertain(math.nan, math.nan, math.nan, math.nan)
_LEAST_ERROR = 1e-9  # tables hold ten digits


def solved_value(result: ExactResult, quantity: str, species: int | None) -> Uncertain:
    value = getattr(result, quantity)[species - 1] if species else getattr(result, quantity)
    if value is None:
        return UNKNOWN
    error = max(result.error, _LEAST_ERROR)
    if species and quantity in GIVEN_THE_EDGE:
        error /= result.survival[species - 1]
    elif quantity not in PROBABILITIES:
        error *= value
    return within(value, error)


def within(value: float, error: float) -> Uncertain:
    """The error is rounded up to one digit, as its further ones mean nothing. There is no standard error."""
    unit = 10.0 ** math.floor(math.log10(error)) if error > 0 else 1.0
    error = math.ceil(error / unit - 1e-9) * unit
    return Uncertain(value, math.nan, value - error, value + error)
