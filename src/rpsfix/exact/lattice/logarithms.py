"""Arrays of numbers far beyond the range of a float, such as a time of 1e5000 or its inverse."""

from typing import Any

import numpy as np

_WIDEST = 690.0  # exp(-690) is still a float with all its digits


class Logarithms(np.ndarray):
    """Holds the logarithms of numbers that are not negative, while +, *, / and @ act on the numbers.

    Elimination never subtracts, so the same code runs on these as on plain arrays, a few times slower.
    """

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        operation = getattr(_OPERATIONS[ufunc], method)
        if method == "at":
            return operation(_logs(inputs[0]), inputs[1], _logs(inputs[2]))
        if "out" in options:
            options["out"] = tuple(map(_logs, options["out"]))
        return np.asarray(operation(*map(_logs, inputs), **options)).view(Logarithms)

    def __getitem__(self, index: Any) -> Any:
        return np.asarray(super().__getitem__(index)).view(Logarithms)

    def __setitem__(self, index: Any, values: Any) -> None:
        _logs(self)[index] = _logs(values)

    def sum(self, axis: int | None = None, keepdims: bool = False) -> Any:  # type: ignore[override]
        """All at once, as a running sum of logarithms would round small terms away."""
        largest = _largest(_logs(self), axis)
        total = np.log(np.exp(_logs(self) - largest).sum(axis, keepdims=True)) + largest
        return np.asarray(total if keepdims else total.squeeze(axis)).view(Logarithms)


def as_logarithms(values: Any) -> np.ndarray:
    return _logs(values).view(Logarithms)


def zeros_like(values: np.ndarray, count: int) -> np.ndarray:
    return as_logarithms(np.zeros(count)) if isinstance(values, Logarithms) else np.zeros(count)


def as_floats(values: Any) -> np.ndarray:
    """The numbers themselves, which may become 0 or infinite."""
    return np.exp(_logs(values)) if isinstance(values, Logarithms) else np.asarray(values)


def largest_exponent(values: np.ndarray) -> float:
    """Rounding its logarithm changes a number by this many times the usual amount."""
    if not isinstance(values, Logarithms):
        return 0.0
    return float(np.abs(_logs(values)).max(initial=0, where=np.isfinite(_logs(values))))


def _logs(values: Any) -> np.ndarray:
    return np.asarray(values if isinstance(values, Logarithms) else np.log(values))


def _product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Scale the rows and columns into range and multiply them as floats, in as many parts as that takes."""
    inner = left.shape[-1]
    if inner == 1:
        return np.asarray(left + right)
    (rows, row_range), (columns, column_range) = _extent(left, -1), _extent(right, -2)
    if row_range + column_range < _WIDEST:
        return np.asarray(np.log(np.exp(left - rows) @ np.exp(right - columns)) + (rows + columns))
    a, b = slice(inner // 2), slice(inner // 2, None)
    return np.logaddexp(_product(left[..., a], right[..., a, :]), _product(left[..., b], right[..., b, :]))


def _extent(logs: np.ndarray, axis: int) -> tuple[np.ndarray, float]:
    """The largest entries along an axis, and how far below them any other lies, unless it stands for 0."""
    largest = _largest(logs, axis)
    return largest, float((largest - logs).max(initial=0, where=logs > -np.inf))


def _largest(logs: np.ndarray, axis: int | None) -> np.ndarray:
    largest = logs.max(axis, keepdims=True, initial=-np.inf)
    return np.where(largest > -np.inf, largest, 0)


_OPERATIONS: dict[np.ufunc, Any] = {
    np.add: np.logaddexp,
    np.multiply: np.add,
    np.divide: np.subtract,
    np.matmul: _product,
}
