"""The Python interface. Each function imports what it needs, so that `import rpsfix` stays quick."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import numpy as np

from rpsfix.errors import InputError
from rpsfix.inputs.values import MAX_THREADS, run_count, seed_value, whole_number
from rpsfix.model.parameters import Parameters
from rpsfix.model.validation import parameters_from
from rpsfix.results.estimates import Tally
from rpsfix.results.store import read_ensemble
from rpsfix.results.types import ExactResult, SimulationResult
from rpsfix.support.progress import progress_bar

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

Number = float | str
_MAX_KEPT_RUNS = 10**8
_MAX_PATH_POINTS = 10**6


class ModelOptions(TypedDict, total=False):
    """The options of a model (docs/models.md). A number may be text, such as "1/3" or "10^-0.25"."""

    model: str
    s: Number
    r: Sequence[Number] | str
    K: Number
    gamma: Number
    K_minus: Number
    K_plus: Number
    nu: Number
    delta: Number
    period: Number
    switching: str
    epsilon: Number
    initial: Sequence[Number] | str


def simulate(
    *,
    runs: Number = 10_000,
    seed: int | str = 0,
    threads: int | str | None = None,
    records: bool = False,
    progress: bool | None = None,
    **options: Unpack[ModelOptions],
) -> SimulationResult:
    """Simulate `runs` runs to fixation, event by event, and estimate the paper's quantities.

    The numbers depend on the seed and the model alone, not on `threads` (default: all cores).
    With `records`, the result keeps a row per run; otherwise memory does not grow with `runs`.
    """
    parameters, runs, seed = parameters_from(options), run_count(runs), seed_value(seed)
    threads = _thread_count(threads)
    if records and runs > _MAX_KEPT_RUNS:
        raise InputError("runs", f"at most {_MAX_KEPT_RUNS:,} runs can be kept as records")
    with progress_bar(progress, "runs", runs) as bar:
        return _simulate(parameters, runs, seed, threads, bar, records)


def solve(*, progress: bool | None = None, **options: Unpack[ModelOptions]) -> ExactResult:
    """Solve the master equation for the same quantities, without sampling noise.

    It covers Moran and chemical populations up to 1500, and birth-death ones up to K+ = 120.
    """
    parameters = parameters_from(options)
    from rpsfix.exact.fixation import solve_fixation

    with progress_bar(progress, "iterations") as bar:
        return solve_fixation(parameters, bar.update)


def size_distribution(**options: Unpack[ModelOptions]) -> np.ndarray:
    """The exact quasi-stationary law of the size at epsilon = 0: entry N is the probability of N.

    It does not depend on `s` and `r`, which may be left out.
    """
    from rpsfix.exact.size import quasi_stationary_sizes

    return quasi_stationary_sizes(parameters_from({"s": 0, "r": (1, 1, 1), **options}))


def sample_path(
    *, seed: int | str = 0, points: int = 2000, progress: bool | None = None, **options: Unpack[ModelOptions]
) -> pd.DataFrame:
    """One run to fixation, with the columns time, N1, N2, N3, N and K.

    The rows are at most `points` evenly spaced times, and the moments when a species dies out.
    """
    parameters, seed = parameters_from(options), seed_value(seed)
    points = whole_number("points", points, 2, _MAX_PATH_POINTS)
    from rpsfix.simulation.paths import path_to_fixation
    from rpsfix.simulation.reference import Run

    with progress_bar(progress, "time units") as bar:
        return path_to_fixation(Run(parameters, seed), points, lambda time: bar.update(time - bar.n))


def sweep(
    over: Mapping[str, Any],
    *,
    quantities: Iterable[str] | str = ("fixation",),
    runs: Number = 10_000,
    seed: int | str = 0,
    threads: int | str | None = None,
    progress: bool | None = None,
    **options: Unpack[ModelOptions],
) -> pd.DataFrame:
    """Simulate every combination of the one or two parameters in `over`, and return a tidy table.

    Values are lists or ranges, as in a study file, and the table is that of the study. Nothing is stored.
    """
    from rpsfix.studies.definition import study_from
    from rpsfix.studies.table import study_table

    study = study_from(
        {"sweep": over, "fixed": options, "quantities": quantities, "runs": runs, "seed": seed}
    )
    threads = _thread_count(threads)
    with progress_bar(progress, "runs", study.runs * len(study.points)) as bar:
        result_at = functools.partial(_simulate, seed=study.seed, threads=threads, bar=bar)
        return study_table(study.curves, study.quantities, result_at)


def load_ensemble(path: str | Path) -> list[SimulationResult]:
    """Read a stored shard, or the folder of a sweep. Each point gives one result, with its records."""
    seed, points = read_ensemble(Path(path))
    return [
        Tally([point.records]).result(
            point.parameters, seed, events=point.events, seconds=point.seconds, records=point.records
        )
        for point in points
    ]


def draw_simplex(compositions: pd.DataFrame | ArrayLike, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw a sample path, or rows of three counts or shares, in the simplex. `style` goes to `Axes.plot`."""
    import matplotlib.pyplot as plt

    from rpsfix.plotting.simplex import draw_frame, to_plane

    rows = _composition_rows(compositions)
    ax = ax or plt.subplots()[1]
    if not ax.has_data():
        draw_frame(ax)
    ax.plot(*to_plane(rows), **style)
    return ax


def _composition_rows(given: Any) -> np.ndarray:
    columns = ["N1", "N2", "N3"]
    is_path = set(columns) <= set(getattr(given, "columns", ()))
    try:
        rows = np.atleast_2d(np.asarray(given[columns] if is_path else given, float))
    except (TypeError, ValueError):
        rows = np.empty(0)
    shaped = rows.shape[1:] == (3,)
    if not (shaped and np.isfinite(rows).all() and (rows >= 0).all() and rows.sum(axis=1).all()):
        cause = "needs rows of three counts or shares, none negative and not all zero"
        raise InputError("compositions", cause)
    return rows


def _simulate(
    parameters: Parameters, runs: int, seed: int, threads: int, bar: Any, keep: bool = False
) -> SimulationResult:
    from rpsfix.simulation.ensemble import Simulator

    simulator, before = Simulator(parameters, seed, threads), bar.n
    chunks = simulator.chunks(range(runs), lambda done: bar.update(before + done - bar.n))
    records = np.concatenate(list(chunks)) if keep else None
    tally = Tally(chunks if records is None else [records])
    return tally.result(parameters, seed, events=simulator.events, seconds=simulator.seconds, records=records)


def _thread_count(threads: int | str | None) -> int:
    if threads is not None:
        return whole_number("threads", threads, 1, MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
