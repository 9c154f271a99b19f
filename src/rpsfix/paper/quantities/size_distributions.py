"""The simulated N-QSD (the column `x` holds N) and its mean.

N is read at evenly spaced times, which weights it by time. The window is fixed: one that ended at
fixation would favour K+, where runs last longer.
"""

import numpy as np

from rpsfix.model.process import process_of
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.tidy import Parts
from rpsfix.results.uncertain import Uncertain
from rpsfix.simulation.snapshots import size_snapshots

# K is stationary from the start, and N forgets its own start as exp(-t).
_TIMES = np.linspace(12, 32, 41)


def tabulate(inputs: Inputs) -> Parts:
    for point in inputs.points():
        yield from _rows(point, inputs.settings["seed"], inputs.settings["runs"])


def _rows(point: Point, seed: int, wanted_runs: int) -> Parts:
    with_histogram = point.set == "size_law"
    peak = process_of(point.parameters).peak
    bins = int(peak + 12 * np.sqrt(peak) + 30) if with_histogram else 0
    # Column 0 is the mean size and column N the share of time at N. Runs are independent; times are not.
    sums, squares, runs = np.zeros(bins + 1), np.zeros(bins + 1), 0
    for sizes in size_snapshots(point.parameters, seed, wanted_runs, _TIMES):
        sizes = sizes[sizes[:, -1] > 0]  # quasi-stationary: given that the population is not extinct
        per_run = np.zeros((len(sizes), bins + 1))
        per_run[:, 0] = sizes.mean(axis=1)
        if with_histogram:
            np.add.at(per_run, (np.arange(len(sizes))[:, None], np.minimum(sizes, bins)), 1 / len(_TIMES))
        sums += per_run.sum(axis=0)
        squares += (per_run**2).sum(axis=0)
        runs += len(sizes)
    means = sums / max(runs, 1)
    errors = np.sqrt(np.maximum(squares / max(runs, 1) - means**2, 0) / max(runs - 1, 1))
    values = [Uncertain.normal(mean, error, runs) for mean, error in zip(means, errors, strict=True)]
    yield point.row("mean size", None, values[0] if runs else None, SIMULATION)
    for size in range(1, len(np.trim_zeros(sums, "b"))):
        yield point.row("probability", None, values[size], SIMULATION, x=size)
