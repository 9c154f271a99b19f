"""Many runs to fixation, on the vectorised kernel and on any number of threads."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.model.records import CHUNK, first_species, note_arrivals, record_type
from rpsfix.simulation import kernel
from rpsfix.simulation.compiler import compiled
from rpsfix.simulation.games import games_of
from rpsfix.simulation.precision import precision_of
from rpsfix.simulation.seeds import seed_words
from rpsfix.simulation.steppers import stepper_of
from rpsfix.simulation.threads import BLOCKS_PER_CALL, Team


class Simulator:
    """Simulates runs of one point, and counts the work done.

    With `sampled_times` the records gain `time1` and `time2`. These come from a stream of their own,
    so all other fields are the same with and without them. A stage that goes on past `most_events` is
    given up, and its run has the winner 0.
    """

    def __init__(
        self,
        parameters: Parameters,
        seed: int,
        threads: int = 1,
        sampled_times: bool = False,
        most_events: float = math.inf,
    ) -> None:
        self.parameters, self.seed, self.sampled_times = parameters, seed, sampled_times
        self.events = 0  # births, deaths, replacements and switches
        self.lane_steps = 0  # the same, plus the steps of idle lanes
        self.seconds = 0.0  # wall time, without compiling
        self._team = Team(threads)
        self._real = precision_of(parameters)
        self._process, self._most_events = process_of(parameters), float(most_events)
        self._stepper = stepper_of(self._process.environment, self._real)
        self._games = games_of(self._process, self._real)
        self._simulate(range(0))  # compile before any clock starts

    def records(self, runs: range) -> np.ndarray:
        return np.concatenate(list(self.chunks(runs)))

    def chunks(self, runs: range, report: Callable[[int], None] = lambda done: None) -> Iterator[np.ndarray]:
        """The records of `runs` in order. `report` is told, now and then, how many runs' worth is done."""
        self._team.done, stages = 0, self.parameters.species_count - 1
        for offset in range(0, len(runs), CHUNK):
            started, chunk = time.perf_counter(), runs[offset : offset + CHUNK]
            records = self._team.share(self._simulate, chunk, lambda done: report(done // stages))
            self.seconds += time.perf_counter() - started
            yield records

    def _simulate(self, runs: range) -> np.ndarray:
        records = np.zeros(len(runs), record_type(self.parameters, self.sampled_times))
        table = kernel.starting_table(self.parameters, self.seed, runs)
        if self.parameters.species_count == 3:
            self._run_stage(1, table, runs, records)

        counts = np.diff(table[kernel.FIRST : kernel.SIZE + 1], axis=0, prepend=0).T
        given_up = counts.all(axis=1)
        counts[given_up] = 1, 0, 0
        note_arrivals(records, counts)
        # A lone species comes first in a Stage 2 that is over before it starts.
        table[kernel.EDGE] = first = first_species(counts)
        table[kernel.FIRST], table[kernel.SIZE] = counts[np.arange(len(runs)), first], counts.sum(axis=1)
        self._run_stage(2, table, runs, records)

        given_up |= (table[kernel.FIRST] > 0) & (table[kernel.FIRST] < table[kernel.SIZE])
        records["winner"] = np.where(given_up, 0, (first + (table[kernel.FIRST] == 0)) % 3 + 1)
        return records

    def _run_stage(self, stage: int, table: np.ndarray, runs: range, records: np.ndarray) -> None:
        workspace = kernel.empty_workspace(self._real)

        def seeds_for(purpose: str) -> np.ndarray:
            words = seed_words(self.parameters, self.seed, f"{purpose} {stage}", runs)
            return words.astype(workspace.words.dtype)

        seeds, clock_seeds = seeds_for("stage"), seeds_for("clock") if self.sampled_times else None
        model, limits = (
            (self._games[stage - 1], self._stepper),
            (np.full(len(runs), np.inf), self._most_events),
        )
        arguments = *model, table, seeds, clock_seeds, workspace, *limits
        advance = compiled(kernel.advance, *model, seeds, clock_seeds)
        finished = 0
        while True:
            advance(*arguments, BLOCKS_PER_CALL)
            previously, finished = finished, int(workspace.counters[kernel.FINISHED])
            self._team.check_in(finished - previously)
            if finished == len(runs):
                break
        records[f"expected_time{stage}"] = table[kernel.TIME]
        records[f"switches{stage}"] = table[kernel.SWITCHES]
        if self.sampled_times:
            records[f"time{stage}"] = table[kernel.SAMPLED_TIME]
        with self._team.lock:
            self.events += int(table[kernel.EVENTS].sum())
            self.lane_steps += (
                int(workspace.counters[kernel.BLOCKS]) * kernel.BLOCK * len(workspace.occupants)
            )
