"""The laws of the times: the exponential of the generator, applied to the function 1 and to each win.

It is taken in the Krylov space of (shift - generator)^-1, which serves all times near 1 / shift at once.
"""

import math
from collections.abc import Sequence

import numpy as np

from rpsfix.exact.spectral.filters import filtered_sums
from rpsfix.exact.spectral.problem import EDGES, Problem
from rpsfix.exact.spectral.stages import Stages
from rpsfix.exact.spectral.trial import NO_DIGIT

_SUMMING = 1e-13
_WIDEST_RATIO = 16  # of the times that share a shift
_DOUBLINGS = 50
_MAX_STEPS, _STEPS_PER_CHECK = 240, 6
MAX_BASIS_BYTES = 2.5e9
LAWS = 5  # P(T1 > t), P(TF > t), and the chance that each species has won by t


class Tails:
    """The values are each of the laws at each time, and then the error that no resolution removes."""

    def __init__(self, problem: Problem, times: Sequence[float], tolerance: float) -> None:
        """`times` are positive and ascend."""
        self.problem, self.tolerance = problem, tolerance
        self.groups: list[list[float]] = []
        for time in times:
            if not self.groups or time > _WIDEST_RATIO * self.groups[-1][0]:
                self.groups.append([])
            self.groups[-1].append(time)

    def values(self, stages: Stages, degrees: list[int]) -> np.ndarray:
        by_group, errors = [], []
        for times in self.groups:
            shift = 30 / (math.sqrt(times[0]) * math.sqrt(times[-1]))
            shifted = Stages(self.problem, stages.count, stages.report, shift)
            shifted.prepare(stages.degree)
            resolvent = _Resolvent(shifted, degrees)
            tails, error = _exponentials(resolvent, np.array(times), self.tolerance / 10)
            # Rounding lets probability leak only while a run lasts. One step gives the share that still do.
            lasting = resolvent.at_start(resolvent.apply(resolvent.at_first())).reshape(LAWS, *error.shape)[1]
            by_group.append(tails)
            errors.append(error + self.problem.rounding_rate * times[-1] * np.minimum(abs(lasting), 1))
        laws = np.concatenate(by_group, axis=-1)
        return np.concatenate([*laws, np.max(errors, axis=0)[..., None] + _SUMMING], axis=-1)

    def scale(self, values: np.ndarray) -> np.ndarray:
        return np.append(np.ones(len(values) - 1), np.inf)

    def defect(self, values: np.ndarray) -> float:
        laws = values[:-1].reshape(LAWS, -1)
        return float(max(-laws.min(), laws.max() - 1, np.abs(laws[1:].sum(axis=0) - 1).max()))

    def rounding(self, values: np.ndarray) -> float:
        return min(float(values[-1]), NO_DIGIT)


class _Resolvent:
    """shift (shift - generator)^-1 on flat vectors, with a column for each law at each truncation.

    A vector holds a function's values in the three corners, and its coefficients on the edges and inside.
    """

    def __init__(self, stages: Stages, degrees: list[int]) -> None:
        self.stages, self.degrees, self._cuts = stages, degrees, np.tile(degrees, LAWS)
        self._inside = stages.problem.alive == 3
        self._edges = list(map(stages.edges_at, degrees))
        self._edge_shape = (3, *stages.rates.last_death.shape)
        self._start = stages.interior_start(degrees[-1]) if self._inside else []
        self._edge_start = None if self._inside else stages.edge_start()
        self._ends = np.cumsum([3, math.prod(self._edge_shape), *map(len, self._start)])

    def at_first(self) -> np.ndarray:
        """The laws at t = 0, as functions of the start."""
        stages, count = self.stages, len(self.degrees)
        corners = np.repeat(np.eye(3, LAWS, 2), count, axis=1)
        on_edges = np.zeros((*self._edge_shape, LAWS * count))
        one = np.outer(stages.edge_shares().sum(axis=1), stages.one)
        for column, edges in enumerate(self._edges, start=count):
            on_edges[stages.problem.edges, : edges.top + 1, :, column] = one[: edges.top + 1]
        blocks = [
            np.outer(
                np.outer(stages.traces.one[block], stages.one),
                (block + 3 <= self._cuts) & ~corners.any(axis=0),
            )
            for block in range(len(self._start))
        ]
        return np.vstack([corners, on_edges.reshape(-1, LAWS * count), *blocks])

    def apply(self, vectors: np.ndarray) -> np.ndarray:
        stages, count = self.stages, len(self.degrees)
        corners, (flat, *blocks) = vectors[:3], np.split(stages.shift * vectors, self._ends[:-1])[1:]
        on_edges = (
            flat.reshape(*self._edge_shape, -1) + stages.corner_inflow() @ corners[np.array(EDGES)][:, None]
        )
        for first, edges in enumerate(self._edges):
            on_edges[..., first::count] = edges.solve(on_edges[..., first::count])
        if self._inside:
            source = list(map(np.add, blocks, stages.inflow(on_edges, self.degrees[-1])))
            blocks = stages.solve_interior(source, self._cuts)
        return np.vstack([corners, on_edges.reshape(flat.shape), *blocks])

    def at_start(self, vectors: np.ndarray) -> np.ndarray:
        """Entry [column, filter]."""
        _, flat, *blocks = np.split(vectors, self._ends[:-1])
        if self._edge_start is None:
            terms = np.vstack([np.zeros((3, len(self._cuts))), *map(np.dot, self._start, blocks)])
        else:
            terms = np.einsum("eda,edac->dc", self._edge_start, flat.reshape(*self._edge_shape, -1))
        return filtered_sums(terms[..., None], self.degrees * LAWS)[..., 0]


def _exponentials(
    resolvent: _Resolvent, times: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """Arnoldi's iteration gives [law, truncation, filter, time], and the errors [truncation, filter]."""
    vectors = resolvent.at_first().T
    columns, length = vectors.shape
    steps = max(3 * _STEPS_PER_CHECK, min(_MAX_STEPS, int(MAX_BASIS_BYTES / vectors.nbytes)))
    basis, projected = np.zeros((columns, steps, length)), np.zeros((columns, steps + 1, steps))
    norms = first_norms = np.linalg.norm(vectors, axis=1)
    at_start, history = [], []
    for step in range(1, steps + 1):
        # A column stays zero once its space is exhausted.
        basis[:, step - 1] = vectors / np.where(norms > 0, norms, np.inf)[:, None]
        at_start.append(resolvent.at_start(basis[:, step - 1].T))
        vectors = resolvent.apply(basis[:, step - 1].T).T
        for _ in range(2):
            overlaps = basis[:, :step] @ vectors[..., None]
            vectors = vectors - (overlaps.swapaxes(1, 2) @ basis[:, :step])[:, 0]
            projected[:, :step, step - 1] += overlaps[..., 0]
        norms = np.linalg.norm(vectors, axis=1)
        projected[:, step, step - 1] = norms = np.where(norms > 1e-14, norms, 0)
        resolvent.stages.report()
        if step % _STEPS_PER_CHECK == 0 and (step < 60 or step % (3 * _STEPS_PER_CHECK) == 0):
            weights = decayed(projected[:, :step, :step], resolvent.stages.shift * times)
            tails = first_norms[:, None, None] * np.stack(at_start, axis=-1) @ weights
            history.append(tails.reshape(LAWS, -1, *tails.shape[1:]))
            error = np.abs(np.array(history[-3:]) - history[-1]).max(axis=(0, 1, 4))
            if len(history) >= 3 and error.max() < tolerance:
                break
    return history[-1], error


def decayed(projected: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Entry [column, basis vector, time]: the first basis vector after each time, in units of 1 / shift.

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
