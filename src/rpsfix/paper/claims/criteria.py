"""The tolerances of the verdicts. They depend on the paper's wording alone, never on the claim."""

import math
from collections.abc import Callable
from dataclasses import dataclass

Band = tuple[float, float]


@dataclass(frozen=True)
class Criterion:
    """A value inside `tight` is reproduced, and one inside `loose` is approximate."""

    name: str
    wording: str
    rule: str
    tight: Band
    loose: Band
    badness: Callable[[float], float]  # which of several values to show


def _within(name: str, wording: str, what: str, tight: float, loose: float) -> Criterion:
    rule = f"{what} within ±{tight:g}; approximate within ±{loose:g}"
    return Criterion(name, wording, rule, (-tight, tight), (-loose, loose), abs)


def _factor(name: str, wording: str, what: str, tight: float, loose: float) -> Criterion:
    rule = f"{what} within a factor of {tight:.2g}"
    if loose > tight:
        rule += f"; approximate within {loose:.2g}"
    return Criterion(name, wording, rule, (1 / tight, tight), (1 / loose, loose), _factor_from_one)


def _factor_from_one(ratio: float) -> float:
    return max(ratio, 1 / ratio) if ratio > 0 else math.inf


def _above(name: str, wording: str, rule: str, tight: float, loose: float) -> Criterion:
    return Criterion(name, wording, rule, (tight, math.inf), (loose, math.inf), lambda value: -value)


CLOSE = _within(
    "close", "a probability or share '≈', or a formula that 'gives' one", "difference", 0.03, 0.15
)
SAME = _within("same", "'coincide', 'indistinguishable', a closed form '='", "difference", 0.01, 0.03)
RELATIVE = _within("relative", "any other number '≈'", "relative difference", 0.05, 0.25)
RATE = _factor("rate", "a rate read off a logarithmic axis", "ratio", 10**0.25, 10**0.5)
ORDER_ONE = _factor("order one", "'O(1)'", "value", 10, 10)
GREATER = _above("greater", "'>', 'increases', 'most likely'", "difference above 0", 0, 0)
MUCH_GREATER = _above("much greater", "'≫'", "ratio above 3; approximate above 1", 3, 1)
CRITERIA = (CLOSE, SAME, RELATIVE, RATE, ORDER_ONE, GREATER, MUCH_GREATER)
