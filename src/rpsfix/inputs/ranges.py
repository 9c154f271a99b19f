"""The values of a swept parameter, or times: one value, a list, or a linear or logarithmic range."""

import decimal
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.doubts import ListAsWritten, notice_commas, one_notice_per_key, refuse_leading_zeros
from rpsfix.inputs.notation import power, precise, unbracketed
from rpsfix.inputs.values import MAX_TIMES, choice, divided, number, plain, whole_number

_MAX_VALUES = 1000
_RANGE_KEYS = ("from", "to", "points", "scale")


def listed(key: str, given: object, most: int = _MAX_VALUES) -> list[object]:
    """The values that `given` stands for, not yet validated."""
    given = plain(given)
    if isinstance(given, Mapping):
        return list(_range(key, given, most))
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return [given]
    if isinstance(given, ListAsWritten):
        notice_commas(key, given.text)
    values = list(islice(given, most + 1))
    if not 1 <= len(values) <= most:
        raise InputError(key, f"needs between 1 and {most} values")
    return values


@one_notice_per_key()
def time_list(key: str, value: object) -> tuple[float, ...]:
    """Distinct times in rising order, from a number, a sequence, a range or text such as `2,8,30`."""
    given = plain(value)
    if isinstance(given, str) and given.lstrip().startswith("{"):
        from rpsfix.inputs.yaml_text import parse_yaml  # slow to import

        given = parse_yaml(given, key)
    elif isinstance(given, str):
        text, divisor = unbracketed(given)
        refuse_leading_zeros(key, text)
        notice_commas(key, text)
        given = divided(key, text.split(","), divisor)
    times = sorted({number(key, time) for time in listed(key, given, MAX_TIMES)})
    if times[0] < 0:
        raise InputError(key, f"must not be negative, got {times[0]:g}")
    return tuple(times)


def distinct_numbers(key: str, given: object) -> list[float]:
    return distinct(key, [number(key, value) for value in listed(key, given)])


def distinct(key: str, values: list[Any]) -> list[Any]:
    if len(set(values)) < len(values):
        raise InputError(key, f"lists {max(values, key=values.count)} twice")
    return values


def tidy(value: float) -> float:
    """Drop the rounding error of a computed value, so that 250 (1 - 0.8) is the same point as 50."""
    return float(f"{value:.14g}")


def _range(key: str, given: Mapping[object, object], most: int) -> list[float]:
    for name in given:
        if name not in _RANGE_KEYS:
            raise InputError(f"{key}.{name}", f"unknown key; {suggestion(name, _RANGE_KEYS)}")
    for name in _RANGE_KEYS[:3]:
        if name not in given:
            raise InputError(f"{key}.{name}", "is missing: a range needs from, to and points")
    first, last = number(f"{key}.from", given["from"]), number(f"{key}.to", given["to"])
    steps = whole_number(f"{key}.points", given["points"], 2, most) - 1
    if first == last:
        raise InputError(f"{key}.to", "must differ from `from`")
    if choice(f"{key}.scale", given.get("scale", "linear"), ("linear", "log")) == "linear":
        return [first, *_between(first, last, steps), last]
    if min(first, last) <= 0:
        raise InputError(key, "a logarithmic range needs positive ends")
    return [first, *_geometric_between(first, last, steps), last]


def _between(first: float, last: float, steps: int) -> list[float]:
    """Evenly spaced inner values, rounded so that they equal what a person would type."""
    decimals = 13 - math.floor(_log10(max(abs(first), abs(last), 1e-300)))
    return [round(first + (last - first) * step / steps, decimals) + 0.0 for step in range(1, steps)]


def _geometric_between(first: float, last: float, steps: int) -> list[float]:
    """Likewise for equal ratios: a short decimal such as 20, or else 10 to a rounded power such as -0.25."""
    values = []
    with decimal.localcontext(precise()):
        exact, ratio = Decimal(first), (Decimal(last) / Decimal(first)) ** (Decimal(1) / steps)
        for exponent in _between(_log10(first), _log10(last), steps):
            exact *= ratio
            short = Decimal(f"{exact:.11g}")
            within_rounding_of_the_ends = abs(short / exact - 1) < Decimal("3e-16")
            values.append(float(short) if within_rounding_of_the_ends else power(10, exponent))
    return values


def _log10(value: float) -> float:
    return float(precise().log10(Decimal(value)))
