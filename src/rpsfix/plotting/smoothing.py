"""The line that joins solved points."""

from collections.abc import Iterator

import numpy as np
from scipy.interpolate import CubicSpline

_STEPS = 8  # between two points


def smooth_pieces(
    x: np.ndarray, y: np.ndarray, log_x: bool, log_y: bool
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """A cubic spline in the axes' own scales, for each stretch without a missing value. `x` must rise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        u, v = np.log(x) if log_x else x, np.log(y) if log_y else y
    (known,) = np.nonzero(np.isfinite(u) & np.isfinite(v))
    for stretch in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(stretch) > 1:
            places = np.arange(_STEPS * (len(stretch) - 1) + 1) / _STEPS
            fine = np.interp(places, range(len(stretch)), u[stretch])
            curve = CubicSpline(u[stretch], v[stretch])(fine)
            yield np.exp(fine) if log_x else fine, np.exp(curve) if log_y else curve
