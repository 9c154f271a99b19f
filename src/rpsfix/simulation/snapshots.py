"""The population size of many birth-death runs at fixed times, before and after fixation.

The jumps are those of the ensemble kernel, but the times between them are sampled.
"""

from collections.abc import Iterator

import numpy as np

from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.simulation import kernel
from rpsfix.simulation.compiler import compiled, inlined
from rpsfix.simulation.games import Game, Population, games_of
from rpsfix.simulation.lanes import Lanes, any_lane, store, where
from rpsfix.simulation.precision import precision_of
from rpsfix.simulation.seeds import seed_words
from rpsfix.simulation.steppers import State, Stepper, stepper_of
from rpsfix.simulation.streams import exponential


def size_snapshots(parameters: Parameters, seed: int, runs: int, times: np.ndarray) -> Iterator[np.ndarray]:
    """N at each of `times`, as arrays of shape (some runs, times)."""
    if parameters.model != BIRTH_DEATH or parameters.period is not None:
        raise ValueError("snapshots need the birth-death model in a constant or random environment")
    real = precision_of(parameters)
    game, stepper = games_of(parameters, real)[0], stepper_of(parameters, real)
    observe = compiled(_observe, type(stepper), real)
    table, words, *_ = kernel.empty_workspace(real)
    lanes = table.shape[1]
    gaps = np.diff(times, prepend=0.0).astype(float)
    sizes: np.ndarray = np.empty((len(times), lanes), real)
    for first in range(0, runs, lanes):
        group = range(first, first + lanes)
        table[:] = kernel.starting_table(parameters, seed, group)
        words[:] = seed_words(parameters, seed, "snapshots", group)
        observe(game, stepper, table, words, gaps, sizes)
        yield sizes.T[: runs - first].astype(int)


def _observe(
    game: Game,
    stepper: Stepper,
    table: np.ndarray,
    words: np.ndarray,
    gaps: np.ndarray,
    sizes: np.ndarray,
) -> None:
    state = kernel.load_state(table, words)
    for row in range(len(gaps)):
        running = state.population.size > 0.0
        time_left = where(running, gaps[row], 0.0)
        while any_lane(running):
            after, mean_wait = stepper.jump(game, state, running)
            hazard, stream = exponential(after.stream)
            time_left = time_left - hazard * mean_wait
            # A jump that would come too late is dropped; waiting times have no memory.
            in_time = running & (time_left > 0.0)
            state = _merge(in_time, after, running, stream, state)
            running = in_time & (state.population.size > 0.0)
        store(sizes, row, state.population.size)


@inlined
def _merge(jumped: Lanes, after: State, drew: Lanes, stream: Lanes, before: State) -> State:
    """Waiting lanes keep their streams too, or a run would depend on its neighbours."""
    new, old, kept = after.population, before.population, before.stream
    population = Population(
        where(jumped, new.first, old.first),
        where(jumped, new.first_two, old.first_two),
        where(jumped, new.size, old.size),
        old.edge,
    )
    stream = (
        where(drew, stream[0], kept[0]),
        where(drew, stream[1], kept[1]),
        where(drew, stream[2], kept[2]),
        where(drew, stream[3], kept[3]),
    )
    abundant = where(jumped, after.abundant, before.abundant)
    return State(population, abundant, before.phase_left, before.switches, stream)
