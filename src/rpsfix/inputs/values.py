"""Single values as people type them: 1e4, 10_000, 1/3, 10^-0.25. Nothing is evaluated as code."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal

from rpsfix.errors import InputError, shown, suggestion

MAX_RUNS = 10**9
MAX_SEED = 2**128 - 1
MAX_THREADS = 1024
_MAX_CHARACTERS = 100

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_DECIMAL = rf"[+-]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][+-]?[0-9]{{1,4}})?"
_RATIO = re.compile(rf"({_DECIMAL})(?:\s*/\s*({_DECIMAL}))?")
_POWER = re.compile(
    rf"([+-]?)(?![+-])({_DECIMAL})\s*(?:\^|\*\*)\s*(?:({_DECIMAL})|\(([^()]*)\)|\{{([^{{}}]*)\}})"
)


def number(key: str, value: object) -> float:
    """A finite float from a number or its spelling."""
    try:
        if isinstance(value, str):
            result = _parse(_cleaned(value))
        elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
            result = float(value)
        else:
            raise ValueError
    except ZeroDivisionError:
        raise InputError(key, f"{shown(value)} divides by zero") from None
    except OverflowError:
        result = math.inf
    except ValueError:
        comma = isinstance(value, str) and "," in value
        hint = (
            "a comma is ambiguous; write 0.5 or 10_000" if comma else "write e.g. 0.1, 1e4, 1/3 or 10^-0.25"
        )
        raise InputError(key, f"{shown(value)} is not a finite number ({hint})") from None
    if not math.isfinite(result):
        raise InputError(key, f"{shown(value)} is not a finite number")
    return result + 0.0  # -0.0 and 0.0 must name the same ensemble


def whole_number(key: str, value: object, least: int, most: int) -> int:
    """An integer within bounds. Digits beyond the precision of a float are kept."""
    exact: Decimal | float | int
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        exact = int(value)
    else:
        exact = number(key, value)
        if isinstance(value, str) and re.fullmatch(_DECIMAL, _cleaned(value)):
            exact = Decimal(_cleaned(value))
    if exact != int(exact):
        raise InputError(key, f"must be a whole number, got {shown(value)}")
    if not least <= exact <= most:
        raise InputError(key, f"must be between {least:,} and {most:,}, got {shown(value)}")
    return int(exact)


def run_count(value: object) -> int:
    return whole_number("runs", value, 1, MAX_RUNS)


def seed_value(value: object) -> int:
    return whole_number("seed", value, 0, MAX_SEED)


def three_items(key: str, value: object) -> list[object]:
    """One item per species, from a sequence or from text such as `1,5,5`."""
    items: list[object] = []
    if isinstance(value, str):
        items = list(value.strip().strip("[]").split(","))
    elif isinstance(value, Iterable) and not isinstance(value, Mapping | Set | bytes):
        items = [item for item, _ in zip(value, range(4), strict=False)]
    if len(items) != 3:
        raise InputError(key, f"needs three values, one per species (e.g. 1,5,5), got {shown(value)}")
    return items


def choice(key: str, value: object, options: Sequence[str]) -> str:
    if isinstance(value, str) and value.strip() in options:
        return value.strip()
    raise InputError(key, f"{shown(value)} is not known; {suggestion(value, options)}")


def _cleaned(text: str) -> str:
    if len(text) > _MAX_CHARACTERS:
        raise ValueError
    return text.strip().replace("\N{MINUS SIGN}", "-")


def _parse(text: str) -> float:
    if power := _POWER.fullmatch(text):
        sign, base, *exponents = power.groups()
        exponent = _parse_ratio(next(part for part in exponents if part is not None).strip())
        return (-1 if sign == "-" else 1) * float(base) ** exponent
    return _parse_ratio(text)


def _parse_ratio(text: str) -> float:
    ratio = _RATIO.fullmatch(text)
    if ratio is None:
        raise ValueError
    return float(ratio[1]) / float(ratio[2] or 1)
