"""The values of a swept parameter: one value, a list, or a linear or logarithmic range."""

import math
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.values import choice, number, whole_number

_MAX_VALUES = 1000
_RANGE_KEYS = ("from", "to", "points", "scale")


def listed(key: str, given: object) -> list[object]:
    """The values that `given` stands for, not yet validated."""
    if isinstance(given, Mapping):
        return list(_range(key, given))
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    values = list(islice(given, _MAX_VALUES + 1))
    if not 1 <= len(values) <= _MAX_VALUES:
        raise InputError(key, f"needs between 1 and {_MAX_VALUES} values")
    return values


def distinct_numbers(key: str, given: object) -> list[float]:
    return distinct(key, [number(key, value) for value in listed(key, given)])


def distinct(key: str, values: list[Any]) -> list[Any]:
    if len(set(values)) < len(values):
        raise InputError(key, f"lists {max(values, key=values.count)} twice")
    return values


def tidy(value: float) -> float:
    """Drop the rounding error of a computed value, so that 250 (1 - 0.8) is the same point as 50."""
    return float(f"{value:.14g}")


def _range(key: str, given: Mapping[object, object]) -> list[float]:
    for name in given:
        if name not in _RANGE_KEYS:
            raise InputError(f"{key}.{name}", f"unknown key; {suggestion(name, _RANGE_KEYS)}")
    for name in _RANGE_KEYS[:3]:
        if name not in given:
            raise InputError(f"{key}.{name}", "is missing: a range needs from, to and points")
    first, last = number(f"{key}.from", given["from"]), number(f"{key}.to", given["to"])
    steps = whole_number(f"{key}.points", given["points"], 2, _MAX_VALUES) - 1
    if first == last:
        raise InputError(f"{key}.to", "must differ from `from`")
    if choice(f"{key}.scale", given.get("scale", "linear"), ("linear", "log")) == "linear":
        return [first, *_between(first, last, steps), last]
    if min(first, last) <= 0:
        raise InputError(key, "a logarithmic range needs positive ends")
    return [first, *(10**power for power in _between(math.log10(first), math.log10(last), steps)), last]


def _between(first: float, last: float, steps: int) -> list[float]:
    """Evenly spaced inner values, rounded so that they equal what a person would type."""
    decimals = 13 - math.floor(math.log10(max(abs(first), abs(last), 1e-300)))
    return [round(first + (last - first) * step / steps, decimals) + 0.0 for step in range(1, steps)]
