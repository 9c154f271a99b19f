"""The three runs of Figs. 1 and 2; the column `x` holds the time."""

import math

from rpsfix.analytics.mean_field import fixed_point, outermost_orbit
from rpsfix.model.parameters import SPECIES, Parameters
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import formula
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.tidy import Parts, select, table_of, weights_in
from rpsfix.simulation.paths import path_to_fixation
from rpsfix.simulation.reference import Run

_POINTS = 2000
_CANDIDATES, _NEAR_ENOUGH = 50, 0.1
_SERIES = {f"N{i}": ("count", i) for i in SPECIES} | {"N": ("size", None), "K": ("capacity", None)}


def tabulate(inputs: Inputs) -> Parts:
    rows = []
    for point in inputs.points():
        run = _typical_run(point.parameters, inputs.settings["seed"], inputs.estimate(point, "T1").value)
        path = path_to_fixation(run, _POINTS)
        for column, (quantity, species) in _SERIES.items():
            for time, value in zip(path.time, path[column], strict=True):
                rows.append(point.row(quantity, species, value, SIMULATION, x=time, runs=1))
    yield (table := table_of(rows))
    for K, path in select(table, gamma=0).groupby("K", sort=False):
        r = weights_in(path)
        yield formula(path, labels.ORBIT, outermost_orbit(r, K, points=400), quantity="share")
        yield formula(path, labels.FIXED_POINT, [fixed_point(r)], quantity="share")


def _typical_run(parameters: Parameters, seed: int, mean: float) -> Run:
    """The first run whose Stage 1 lasts the solved `mean` to within a tenth, or else the nearest of 50."""
    if not mean > 0:  # the solver refused, or there is no Stage 1
        return Run(parameters, seed)
    misses = []
    for index in range(_CANDIDATES):
        run = Run(parameters, seed, index)
        ended = run.advance(species_left=2, until=(1 + 2 * _NEAR_ENOUGH) * mean)
        misses.append(abs(run.state["time"] / mean - 1) if ended else math.inf)
        if misses[-1] <= _NEAR_ENOUGH:
            break
    return Run(parameters, seed, misses.index(min(misses)))
