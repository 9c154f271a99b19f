"""The loop that keeps every lane busy with one stage of one run.

Lanes advance together for a block of jumps. A lane whose stage has ended stands still until the
block is over, and then takes the next run. Each run starts at the beginning of a block with its own
stream, so its outcome does not depend on its lane or on its neighbours.
"""

from typing import NamedTuple

import numpy as np

from rpsfix.model.parameters import Parameters
from rpsfix.simulation.compiler import inlined
from rpsfix.simulation.games import Game, Population
from rpsfix.simulation.lanes import lane_count, load, store, where
from rpsfix.simulation.seeds import initial_states
from rpsfix.simulation.steppers import State, Stepper

BLOCK = 128

# The rows of a table with one column per run or per lane: the state, then what a stage adds up.
FIRST, FIRST_TWO, SIZE, EDGE, ABUNDANT, PHASE_LEFT, TIME, EVENTS, SWITCHES, ROWS = range(10)
# The entries of `Workspace.counters`.
STARTED, FINISHED, BLOCKS = range(3)
_IDLE = -1


class Workspace(NamedTuple):
    """The lanes between two calls of `advance`."""

    table: np.ndarray
    words: np.ndarray
    sums: np.ndarray  # float64 whatever the lanes are, so that a clock never stalls
    occupants: np.ndarray
    counters: np.ndarray


def empty_workspace(real: type) -> Workspace:
    bits = 8 * np.dtype(real).itemsize
    lanes = lane_count(bits)
    return Workspace(
        table=np.zeros((ROWS, lanes), real),
        words=np.zeros((4, lanes), f"uint{bits}"),
        sums=np.zeros((ROWS - TIME, lanes)),
        occupants=np.full(lanes, _IDLE),
        counters=np.zeros(3, np.int64),
    )


def starting_table(parameters: Parameters, seed: int, runs: range) -> np.ndarray:
    counts, abundant, phase_left = initial_states(parameters, seed, runs)
    table = np.zeros((ROWS, len(runs)))
    table[FIRST : SIZE + 1] = counts.cumsum(axis=1).T
    table[ABUNDANT], table[PHASE_LEFT] = abundant, phase_left
    return table


@inlined
def load_state(table: np.ndarray, words: np.ndarray) -> State:
    """The state of all lanes, with no switches counted yet."""
    population = Population(load(table, FIRST), load(table, FIRST_TWO), load(table, SIZE), load(table, EDGE))
    stream = load(words, 0), load(words, 1), load(words, 2), load(words, 3)
    return State(population, load(table, ABUNDANT), load(table, PHASE_LEFT), population.size * 0.0, stream)


@inlined
def _store_state(table: np.ndarray, words: np.ndarray, state: State) -> None:
    store(table, FIRST, state.population.first)
    store(table, FIRST_TWO, state.population.first_two)
    store(table, SIZE, state.population.size)
    store(table, ABUNDANT, state.abundant)
    store(table, PHASE_LEFT, state.phase_left)
    store(table, SWITCHES, state.switches)
    for index in range(4):
        store(words, index, state.stream[index])


@inlined
def _run_block(game: Game, stepper: Stepper, table: np.ndarray, words: np.ndarray) -> None:
    state = load_state(table, words)
    time = events = state.switches
    for _ in range(BLOCK):
        running = game.unfinished(state.population)
        state, wait = stepper.jump(game, state, running)
        time = where(running, time + wait, time)
        events = where(running, events + 1.0, events)
    _store_state(table, words, state)
    store(table, TIME, time)
    store(table, EVENTS, events)


def advance(
    game: Game,
    stepper: Stepper,
    runs: np.ndarray,
    seeds: np.ndarray,
    workspace: Workspace,
    blocks: int,
) -> None:
    """Work for at most `blocks` blocks. A run's column of `runs` is overwritten when its stage ends."""
    table, words, sums, occupants, counters = workspace
    for _ in range(blocks):
        if counters[FINISHED] == runs.shape[1]:
            return
        _run_block(game, stepper, table, words)
        counters[BLOCKS] += 1
        for row in range(ROWS - TIME):
            for lane in range(len(occupants)):
                sums[row, lane] += table[TIME + row, lane]
        for lane in range(len(occupants)):
            if table[EVENTS, lane] == BLOCK:
                continue
            run = occupants[lane]
            if run != _IDLE:
                for row in range(ROWS):
                    runs[row, run] = table[row, lane] if row < TIME else sums[row - TIME, lane]
                occupants[lane] = _IDLE
                counters[FINISHED] += 1
            run = counters[STARTED]
            if run < runs.shape[1]:
                for row in range(TIME):
                    table[row, lane] = runs[row, run]
                for row in range(ROWS - TIME):
                    sums[row, lane] = 0.0
                for index in range(4):
                    words[index, lane] = seeds[index, run]
                occupants[lane] = run
                counters[STARTED] += 1
