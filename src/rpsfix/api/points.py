"""Questions about one point of parameter space."""

from pathlib import Path
from typing import Any, Unpack

import numpy as np

from rpsfix.api.options import ModelOptions, Number, Seed, thread_count
from rpsfix.errors import InputError
from rpsfix.forecast import announce
from rpsfix.inputs.paths import user_path
from rpsfix.inputs.seeds import seed_from
from rpsfix.inputs.values import run_count
from rpsfix.model.parameters import Parameters
from rpsfix.model.validation import parameters_from
from rpsfix.results.estimates import Tally
from rpsfix.results.store import read_ensemble
from rpsfix.results.types import ExactResult, SimulationResult
from rpsfix.support.progress import progress_bar

_MAX_KEPT_RUNS = 10**8


def simulate(
    *,
    runs: Number = 10_000,
    seed: Seed = 0,
    threads: Number | None = None,
    records: bool = False,
    progress: bool | None = None,
    **options: Unpack[ModelOptions],
) -> SimulationResult:
    """Simulate `runs` runs to fixation, event by event, and estimate the paper's quantities.

    The numbers depend on the seed and the model alone, not on `threads` (default: all cores).
    `seed=None` takes a fresh seed, which the result reports.
    With `records`, the result keeps a row per run; otherwise memory does not grow with `runs`.
    """
    parameters, runs, seed = parameters_from(options), run_count(runs), seed_from(seed)
    threads = thread_count(threads)
    if records and runs > _MAX_KEPT_RUNS:
        raise InputError("runs", f"at most {_MAX_KEPT_RUNS:,} runs can be kept as records")
    from rpsfix.simulation.cost import seconds_per_run

    announce(runs * seconds_per_run(parameters), cores=min(threads, runs), instead=[parameters])
    with progress_bar(progress, "runs", runs) as bar:
        return simulate_point(parameters, runs, seed, threads, bar, records)


def simulate_point(
    parameters: Parameters, runs: int, seed: int, threads: int, bar: Any, keep: bool = False
) -> SimulationResult:
    """`simulate` for valid arguments. It moves the progress bar on by `runs`."""
    from rpsfix.simulation.ensemble import Simulator

    simulator, before = Simulator(parameters, seed, threads), bar.n
    chunks = simulator.chunks(range(runs), lambda done: bar.update(before + done - bar.n))
    records = np.concatenate(list(chunks)) if keep else None
    tally = Tally(chunks if records is None else [records])
    return tally.result(parameters, seed, events=simulator.events, seconds=simulator.seconds, records=records)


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

    game = {"r": (1, 1, 1)} if options.get("payoff") is None else {}
    return quasi_stationary_sizes(parameters_from({"s": 0, **game, **options}))


def load_ensemble(path: str | Path) -> list[SimulationResult]:
    """Read a stored shard, or the folder of a sweep. Each point gives one result, with its records."""
    seed, points = read_ensemble(user_path("path", path))
    return [
        Tally([point.records]).result(
            point.parameters, seed, events=point.events, seconds=point.seconds, records=point.records
        )
        for point in points
    ]
