"""What follows from the solved law of the state in which Stage 1 ends.

At constant K these are the paper's predictions for φ̃_i and T2, which it takes from simulated arrivals.
For Fig. S3 it is the histogram of x̂. Its bins have sharp ends and settle more slowly than the solver's sums,
so it is labelled as an approximation.
"""

import contextlib
import functools

import numpy as np

from rpsfix.analytics.absorption import absorption_from, total_fixation
from rpsfix.analytics.times import absorption_time_from
from rpsfix.errors import InputError
from rpsfix.exact.solve import solve_with_arrivals
from rpsfix.model.parameters import SPECIES
from rpsfix.paper.labels import FIXATION_FROM_EDGES, T2_FROM_EDGES, TRUNCATED
from rpsfix.paper.quantities.edge_compositions import BINS, bin_centre
from rpsfix.paper.tolerances import COMMON_EVENTS, loosened
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.methods import THEORY
from rpsfix.results.tables.tidy import Parts
from rpsfix.results.uncertain import within

Edge = tuple[np.ndarray, np.ndarray]  # each state's x̂ and its probability
_RAREST_EDGE = 0.005
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 513))) / 2  # at which T2 is computed


def tabulate(inputs: Inputs) -> Parts:
    for point in inputs.points():
        with contextlib.suppress(InputError):  # a size that the solver refuses has symbols only
            rows_of = _histograms if point.set == "histograms" else _predictions
            yield from rows_of(point, inputs.settings["exact"]["tolerance"])


def _edges(point: Point, tolerance: float) -> list[Edge]:
    _, arrivals = solve_with_arrivals(point.parameters, tolerance)
    return [(predators / (predators + prey), chances) for predators, prey, chances in arrivals]


@functools.cache
def _times_by_share(alpha: float, K: float) -> np.ndarray:
    """Two or three edges of a game are alike."""
    return absorption_time_from(_SHARES, alpha, K)


def _predictions(point: Point, tolerance: float) -> Parts:
    tolerance = loosened(tolerance, COMMON_EVENTS)
    edges = _edges(point, tolerance)
    K, survival, absorption, time = point.parameters.K, [], [], 0.0
    for (shares, chances), alpha in zip(edges, point.parameters.gains, strict=True):
        survival.append(chances.sum())
        absorption.append(chances @ absorption_from(shares, alpha * K) / (chances.sum() or 1))  # Eq. (14)
        time += chances @ np.interp(shares, _SHARES, _times_by_share(alpha, K))
    for species, value in zip(SPECIES, total_fixation(survival, absorption), strict=True):
        yield point.row("fixation", species, within(value, tolerance), THEORY, source=FIXATION_FROM_EDGES)
    yield point.row("T2", None, within(time, tolerance * time), THEORY, source=T2_FROM_EDGES)


def _histograms(point: Point, tolerance: float) -> Parts:
    for edge, (shares, chances) in zip(SPECIES, _edges(point, tolerance), strict=True):
        if chances.sum() >= _RAREST_EDGE:
            densities = np.histogram(shares, BINS, (0, 1), weights=chances, density=True)[0]
            for index, density in enumerate(densities):
                yield point.row("density", edge, density, THEORY, x=bin_centre(index), source=TRUNCATED)
