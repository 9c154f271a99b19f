"""The three runs of Figs. 1 and 2; the column `x` holds the time."""

from collections.abc import Iterator

import pandas as pd

from rpsfix.analytics.mean_field import fixed_point, outermost_orbit
from rpsfix.model.parameters import Parameters
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import formula, joined
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.rows import select, weights_in
from rpsfix.simulation.paths import path_to_fixation
from rpsfix.simulation.reference import Run

_POINTS = 2000
_CANDIDATES = 5
_SERIES = {
    "N1": ("count", 1),
    "N2": ("count", 2),
    "N3": ("count", 3),
    "N": ("size", None),
    "K": ("capacity", None),
}


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows = []
    for point in inputs.points():
        path = path_to_fixation(_typical_run(point.parameters, inputs.settings["seed"]), _POINTS)
        for column, (quantity, species) in _SERIES.items():
            for time, value in zip(path.time, path[column], strict=True):
                rows.append(point.row(quantity, species, value, SIMULATION, x=time, runs=1))
    table = table_of(rows)
    return joined(table, _mean_field(select(table, gamma=0)))


def _mean_field(paths: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for K, path in paths.groupby("K", sort=False):
        r = weights_in(path)
        yield formula(path, labels.ORBIT, outermost_orbit(r, K, points=400), quantity="share")
        yield formula(path, labels.FIXED_POINT, [fixed_point(r)], quantity="share")


def _typical_run(parameters: Parameters, seed: int) -> Run:
    """Of the first few runs, the one whose Stage 1 has the median length. Lengths vary widely."""

    def first_extinction(index: int) -> float:
        run = Run(parameters, seed, index)
        run.advance(species_left=2)
        return float(run.state["time"])

    return Run(parameters, seed, sorted(range(_CANDIDATES), key=first_extinction)[_CANDIDATES // 2])
