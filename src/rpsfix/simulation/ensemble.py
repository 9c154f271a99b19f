"""Many runs to fixation, on the vectorised kernel and on any number of threads."""

import itertools
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait

import numpy as np

from rpsfix.model.parameters import Parameters
from rpsfix.model.records import CHUNK, NO_EDGE, RECORD, edges_of
from rpsfix.simulation import kernel
from rpsfix.simulation.compiler import compiled
from rpsfix.simulation.games import games_of
from rpsfix.simulation.precision import precision_of
from rpsfix.simulation.seeds import seed_words
from rpsfix.simulation.steppers import stepper_of

# About 30 ms, after which a thread reports progress and looks for an interruption.
_BLOCKS_PER_CALL = 8192


class Simulator:
    """Simulates runs of one point, and counts the work done."""

    def __init__(self, parameters: Parameters, seed: int, threads: int = 1) -> None:
        self.parameters, self.seed, self.threads = parameters, seed, threads
        self.events = 0  # births, deaths, replacements and switches
        self.lane_steps = 0  # the same, plus the steps of idle lanes
        self.seconds = 0.0  # wall time, without compiling
        self._stages_done = 0
        self._counting = threading.Lock()
        self._cancelled = threading.Event()
        self._real = precision_of(parameters)
        self._stepper = stepper_of(parameters, self._real)
        self._games = games_of(parameters, self._real)
        self._advance = [
            compiled(kernel.advance, type(game), type(self._stepper), self._real) for game in self._games
        ]
        self._simulate(range(0))  # compile before any clock starts

    def records(self, runs: range) -> np.ndarray:
        return np.concatenate(list(self.chunks(runs)))

    def chunks(self, runs: range, report: Callable[[int], None] = lambda done: None) -> Iterator[np.ndarray]:
        """The records of `runs` in order. `report` is told, now and then, how many runs' worth is done."""
        self._stages_done = 0
        with ThreadPoolExecutor(self.threads) as pool:
            for offset in range(0, len(runs), CHUNK):
                started = time.perf_counter()
                records = self._in_parallel(pool, runs[offset : offset + CHUNK], report)
                self.seconds += time.perf_counter() - started
                yield records

    def _in_parallel(
        self, pool: ThreadPoolExecutor, runs: range, report: Callable[[int], None]
    ) -> np.ndarray:
        pieces = min(self.threads, len(runs))
        borders = [len(runs) * piece // pieces for piece in range(pieces + 1)]
        try:
            futures = [pool.submit(self._simulate, runs[a:b]) for a, b in itertools.pairwise(borders)]
            pending = set(futures)
            while pending:
                finished, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                report(self._stages_done // 2)
        except BaseException:
            self._cancelled.set()
            raise
        return np.concatenate([future.result() for future in futures])

    def _simulate(self, runs: range) -> np.ndarray:
        records = np.zeros(len(runs), RECORD)
        table = kernel.starting_table(self.parameters, self.seed, runs)
        self._run_stage(1, table, runs, records)

        counts = np.diff(table[kernel.FIRST : kernel.SIZE + 1], axis=0, prepend=0).T
        records["edge"] = edges_of(counts)
        # A lone species plays the predator of a Stage 2 that is over before it starts.
        predator = np.where(records["edge"] == NO_EDGE, counts.argmax(axis=1), records["edge"] - 1)
        table[kernel.EDGE] = predator
        records["predators"] = table[kernel.FIRST] = counts[np.arange(len(runs)), predator]
        records["prey"] = table[kernel.SIZE] - table[kernel.FIRST]
        self._run_stage(2, table, runs, records)

        records["winner"] = (predator + (table[kernel.FIRST] == 0)) % 3 + 1
        return records

    def _run_stage(self, stage: int, table: np.ndarray, runs: range, records: np.ndarray) -> None:
        workspace = kernel.empty_workspace(self._real)
        seeds = seed_words(self.parameters, self.seed, f"stage {stage}", runs).astype(workspace.words.dtype)
        advance, game = self._advance[stage - 1], self._games[stage - 1]
        finished = 0
        while True:
            advance(game, self._stepper, table, seeds, workspace, _BLOCKS_PER_CALL)
            previously, finished = finished, int(workspace.counters[kernel.FINISHED])
            with self._counting:
                self._stages_done += finished - previously
            if finished == len(runs):
                break
            if self._cancelled.is_set():
                raise CancelledError
        records[f"expected_time{stage}"] = table[kernel.TIME]
        records[f"switches{stage}"] = table[kernel.SWITCHES]
        with self._counting:
            self.events += int(table[kernel.EVENTS].sum())
            self.lane_steps += (
                int(workspace.counters[kernel.BLOCKS]) * kernel.BLOCK * len(workspace.occupants)
            )
