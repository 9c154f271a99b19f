"""The exponential of a generator, by Arnoldi's method with shift and invert. All solvers get tails so.

Stepping through time would take more steps than the process has jumps. Instead, stop the process at a
random time of mean 1 / shift: one linear solve gives where it then is. A few dozen such stops span a
space that serves all times of about that order, and in which the generator is a small matrix.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from rpsfix.exact.terms import Report

Operator = Callable[[np.ndarray], np.ndarray]  # on each column
_DOUBLINGS = 50


def first_group(times: np.ndarray, widest_ratio: float = 16) -> tuple[np.ndarray, float]:
    """The earliest of ascending times, as far as they can share a shift, and their geometric middle."""
    group = times[times <= widest_ratio * times[0]]
    return group, math.sqrt(group[0]) * math.sqrt(group[-1])


def arnoldi(stop: Operator, first: np.ndarray, most: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each column of `first`: the newest vector of an orthonormal basis, and `stop` in that basis.

    The matrices have one row more, with what `stop` leaves outside. Once that is 0, so are all later vectors.
    """
    vectors, (length, columns) = first.T, first.shape
    basis, projected = np.zeros((columns, most, length)), np.zeros((columns, most + 1, most))
    norms = np.linalg.norm(vectors, axis=1)
    for step in range(1, most + 1):
        basis[:, step - 1] = vectors / np.where(norms > 0, norms, np.inf)[:, None]
        vectors = stop(basis[:, step - 1].T).T
        for _ in range(2):  # once leaves them short of orthogonal
            overlaps = basis[:, :step] @ vectors[..., None]
            vectors = vectors - (overlaps.swapaxes(1, 2) @ basis[:, :step])[:, 0]
            projected[:, :step, step - 1] += overlaps[..., 0]
        norms = np.linalg.norm(vectors, axis=1)
        projected[:, step, step - 1] = norms = np.where(norms <= 1e-14, 0, norms)
        yield basis[:, step - 1].T, projected[:, : step + 1, :step]


def evolved(
    stop: Operator,
    first: np.ndarray,
    observe: Operator,
    times: np.ndarray,
    tolerance: float,
    most: int,
    steps_per_check: int,
    report: Report,
) -> tuple[np.ndarray, np.ndarray]:
    """What is observed of the columns of `first` after `times`, in units of 1 / shift, and its error.

    The axes are [column, observation, time] and [column, observation].
    """
    norms, observed, history = np.linalg.norm(first, axis=0), [], []
    for step, (newest, projected) in enumerate(arnoldi(stop, first, most), start=1):
        observed.append(observe(newest))
        report()
        if step % (steps_per_check * (1 if step < 60 else 3)) == 0:
            weights = _decayed(projected[:, :step], times)
            history.append(norms[:, None, None] * np.stack(observed, axis=-1) @ weights)
            error = np.abs(np.array(history[-3:]) - history[-1]).max(axis=(0, 3))
            if len(history) >= 3 and error.max() < tolerance:
                break
    return history[-1], error


def _decayed(projected: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Entry [column, basis vector, time]: the first basis vector after each time.

    The eigenvectors are too nearly parallel to be of use, so a tiny step is doubled again and again,
    and each time takes the steps of its binary digits.
    """
    identity = np.eye(projected.shape[-1])
    tick = times[-1] / 2**_DOUBLINGS
    # An implicit Euler step, less the identity.
    change = tick * np.linalg.solve((1 - tick) * projected + tick * identity, projected - identity)
    ticks = np.rint(times / tick).astype(np.int64)
    vectors = np.zeros((*projected.shape[:2], len(times)))
    vectors[:, 0] = 1
    for digit in range(_DOUBLINGS + 1):
        vectors += (change @ vectors) * (ticks >> digit & 1)
        change = 2 * change + change @ change
    return vectors
