"""The three runs of Figs. 1 and 2; the column `x` holds the time."""

import pandas as pd

from rpsfix.model.parameters import Parameters
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import SIMULATION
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
        path = path_to_fixation(_typical_run(point.parameters, inputs.seed), _POINTS)
        for column, (quantity, species) in _SERIES.items():
            for time, value in zip(path.time, path[column], strict=True):
                rows.append(point.row(quantity, species, value, SIMULATION, x=time, runs=1))
    return table_of(rows)


def _typical_run(parameters: Parameters, seed: int) -> Run:
    """Of the first few runs, the one whose Stage 1 has the median length. Lengths vary widely."""

    def first_extinction(index: int) -> float:
        run = Run(parameters, seed, index)
        run.advance(species_left=2)
        return float(run.state["time"])

    return Run(parameters, seed, sorted(range(_CANDIDATES), key=first_extinction)[_CANDIDATES // 2])
