"""The values of a study's parameters, as its table and its record show them: numbers, or else text."""

from collections.abc import Iterable, Mapping
from typing import Any

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.ranges import distinct, listed
from rpsfix.inputs.values import items, matrix, number, plain
from rpsfix.model.validation import OPTIONS

Axes = dict[str, list[Any]]
_WORDS = ("model", "switching")
_COUNTS = {"r": (3,), "initial": (2, 3)}


def axes_from(sweep: Mapping[str, object]) -> Axes:
    if len(sweep) not in (1, 2):
        raise InputError("sweep", f"needs one or two parameters, got {len(sweep)}")
    axes = {}
    for key, given in sweep.items():
        place = f"sweep.{key}"
        if key not in OPTIONS:
            raise InputError(place, f"unknown parameter; {suggestion(key, OPTIONS)}")
        axes[key] = distinct(place, [cleaned(place, key, value) for value in listed(place, given)])
    return axes


def cleaned(place: str, key: str, value: object) -> str | float:
    """One value of the parameter `key`, in a form that gives the same point again."""
    if key == "payoff":
        return ";".join(_joined(place, row) for row in matrix(place, value))
    if key in _COUNTS:
        return _joined(place, items(place, value, _COUNTS[key]))
    return str(plain(value)).strip() if key in _WORDS else number(place, value)


def _joined(place: str, row: Iterable[object]) -> str:
    return ",".join(repr(number(place, item)).removesuffix(".0") for item in row)
