"""The values of a study's parameters, as its table and its record show them: numbers, or else text."""

from collections.abc import Iterable, Mapping
from typing import Any

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.labels import Labels, in_order
from rpsfix.inputs.ranges import distinct, listed
from rpsfix.inputs.values import items, matrix, number, plain
from rpsfix.model.validation import OPTIONS

Axes = dict[str, list[Any]]
_WORDS = ("model", "switching")
_COUNTS = {"r": (3,), "initial": (2, 3)}


def swept_values(sweep: Mapping[str, Any]) -> Axes:
    """Not yet validated. Each row of a DataFrame is one value."""
    if len(sweep) not in (1, 2):
        raise InputError("sweep", f"needs one or two parameters, got {len(sweep)}")
    swept = {}
    for key, given in sweep.items():
        if key not in OPTIONS:
            raise InputError(f"sweep.{key}", f"unknown parameter; {suggestion(key, OPTIONS)}")
        rows = (row for _, row in given.iterrows()) if hasattr(given, "iterrows") else given
        swept[key] = listed(f"sweep.{key}", rows)
    return swept


def axes_from(swept: Axes, species: Labels) -> Axes:
    axes = {}
    for key, values in swept.items():
        place = f"sweep.{key}"
        axes[key] = distinct(place, [cleaned(place, key, in_order(key, one, species)) for one in values])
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
