"""Sample paths as tables: one run to fixation, or many runs at given times. Waiting times are sampled."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters
from rpsfix.model.records import CHUNK
from rpsfix.model.switching import switching_of
from rpsfix.simulation import grid, kernel
from rpsfix.simulation.compiler import compiled
from rpsfix.simulation.games import games_of
from rpsfix.simulation.precision import precision_of
from rpsfix.simulation.reference import Run
from rpsfix.simulation.seeds import seed_words
from rpsfix.simulation.steppers import stepper_of
from rpsfix.simulation.threads import BLOCKS_PER_CALL, Team

MAX_ROWS = 2 * 10**7  # about 1 GB as a table
_FIRST_SPACING = 2.0**-10


def path_to_fixation(
    run: Run, points: int, report: Callable[[float], None] = lambda time: None
) -> pd.DataFrame:
    """One run on an even grid of at most `points` times, plus the moments when a species dies out.

    The length of the run is not known in advance, so the grid is thinned by half whenever it is
    full. The run itself does not depend on the grid.
    """
    spacing = _FIRST_SPACING

    def row(time: float) -> tuple[float, ...]:
        return time, *run.state["counts"].tolist(), run.K

    rows, extinctions = [row(0.0)], []
    for species_left in (2, 1):
        while not run.advance(species_left, until=len(rows) * spacing):
            rows.append(row(len(rows) * spacing))
            report(rows[-1][0])
            if len(rows) > points:
                rows, spacing = rows[::2], 2 * spacing
        extinctions.append(row(float(run.state["time"])))
    time, n1, n2, n3, K = map(np.array, zip(*sorted({*rows, *extinctions}), strict=True))
    return pd.DataFrame({"time": time, **_count_columns(run.parameters, n1, n2, n3), "K": K})


def paths_on_grid(
    parameters: Parameters,
    seed: int,
    runs: int,
    times: Sequence[float],
    threads: int = 1,
    report: Callable[[int], None] = lambda done: None,
) -> pd.DataFrame:
    """A row for each run and each of `times`, in that order. Runs go on past fixation, to the last time.

    `report` is told, now and then, how many runs' worth is done.
    """
    if runs * len(times) > MAX_ROWS:
        cause = f"{runs:,} runs at {len(times):,} times are more than the limit of {MAX_ROWS:,} rows"
        raise InputError("runs", cause)
    ascending, position = np.unique(np.asarray(times, float), return_inverse=True)
    team, states = Team(threads), np.empty((runs, len(times), len(grid.KEPT_ROWS)), np.int32)

    def follow(piece: range) -> np.ndarray:
        return _states_at(ascending, parameters, seed, piece, team)[:, position]

    follow(range(0))  # compile where Ctrl-C reaches
    for first in range(0, runs, CHUNK):
        chunk = range(runs)[first : first + CHUNK]
        states[first : first + CHUNK] = team.share(follow, chunk, lambda done: report(done // len(ascending)))
    n1, first_two, size, abundant = states.reshape(-1, len(grid.KEPT_ROWS)).T
    columns = {
        "run": np.repeat(np.arange(runs), len(times)),
        "time": np.tile(ascending[position], runs),
        **_count_columns(parameters, n1, first_two - n1, size - first_two),
        "K": np.array(switching_of(parameters).capacities)[abundant],
    }
    return pd.DataFrame(columns, copy=False)


def _states_at(times: np.ndarray, parameters: Parameters, seed: int, runs: range, team: Team) -> np.ndarray:
    real = precision_of(parameters)
    game, stepper = games_of(parameters, real)[0], stepper_of(parameters, real)
    follow = compiled(grid.follow, *kernel.variant_of(game, stepper), real)
    workspace, table = kernel.empty_workspace(real), kernel.starting_table(parameters, seed, runs)
    seeds = seed_words(parameters, seed, "paths", runs).astype(workspace.words.dtype)
    seen = np.zeros(len(runs), np.int64)
    states = np.empty((len(runs), len(times), len(grid.KEPT_ROWS)), np.int32)
    while True:
        previously = int(seen.sum())
        follow(game, stepper, table, seeds, workspace, times, seen, states, BLOCKS_PER_CALL)
        team.check_in(int(seen.sum()) - previously)
        if workspace.counters[kernel.FINISHED] == len(runs):
            return states


def _count_columns(parameters: Parameters, *counts: np.ndarray) -> dict[str, np.ndarray]:
    """N1, N2, N3 if there is a third species, and N."""
    columns = {f"N{i + 1}": counts[i].astype(np.int64) for i in range(parameters.species_count)}
    return columns | {"N": np.sum(list(columns.values()), axis=0)}
