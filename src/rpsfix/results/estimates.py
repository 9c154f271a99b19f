"""From per-run records to estimates with errors, in memory that does not grow with the runs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rpsfix.errors import InputError
from rpsfix.model.parameters import SPECIES, Parameters
from rpsfix.model.records import CHUNK, edge_fractions, has_field
from rpsfix.results.types import (
    GIVEN_THE_EDGE,
    PROBABILITIES,
    ExactResult,
    Observables,
    SimulationResult,
    Tail,
    entry_of,
)
from rpsfix.results.uncertain import UNKNOWN, Uncertain, within

_LEAST_ERROR = 1e-9  # of a solved value, as tables hold ten digits


@dataclass
class _Moments:
    count: int = 0
    total: float = 0.0
    squared_deviations: float = 0.0

    def add(self, values: np.ndarray) -> None:
        """The pairwise update of Chan, Golub and LeVeque, which does not cancel."""
        if len(values) == 0:
            return
        total = float(values.sum())
        mean = total / len(values)
        self.squared_deviations += float(((values - mean) ** 2).sum())
        if self.count:
            weight = self.count * len(values) / (self.count + len(values))
            self.squared_deviations += weight * (mean - self.total / self.count) ** 2
        self.count += len(values)
        self.total += total

    def summary(self, name: str) -> Uncertain:
        if self.count == 0:
            return UNKNOWN
        if name in PROBABILITIES:
            return Uncertain.proportion(int(self.total), self.count)
        stderr = math.sqrt(self.squared_deviations / (self.count - 1 or math.nan) / self.count)
        return Uncertain.mean(self.total / self.count, stderr, self.count, 1.0 if name == "mu" else math.inf)


class Tally:
    """Running sums over records. The result does not depend on how the records were split up.

    With `times` the result has a tail, for which the records must hold sampled times.
    """

    def __init__(self, pieces: Iterable[np.ndarray], times: Sequence[float] | None = None) -> None:
        self._moments: dict[tuple[str, int], _Moments] = defaultdict(_Moments)
        self._times = None if times is None else tuple(map(float, times))
        self._runs = 0
        self._counts = np.zeros((5, len(self._times or ())), int)  # T1 > t, TF > t, and won by each species
        for chunk in _whole_chunks(pieces):
            self._runs += len(chunk)
            ended = chunk["winner"] > 0
            for key, values in _variables(chunk if ended.all() else chunk.compress(ended)):
                self._moments[key].add(values)
            if self._times is not None:
                self._counts += _runs_by_time(self._times, chunk)

    def result(
        self,
        parameters: Parameters,
        seed: int,
        events: int = 0,
        seconds: float = 0.0,
        records: np.ndarray | None = None,
    ) -> SimulationResult:
        # The runs that have ended by `until` are no fair sample of all.
        fair = parameters.until is None
        summaries = {key: one.summary(key[0]) if fair else UNKNOWN for key, one in self._moments.items()}

        def observed(part: str) -> dict[str, Any]:
            tail = self._tail(part, parameters.species_count)
            values: dict[str, Any] = {"survival": (), "absorption": (), "mu": (), "tail": tail}
            for (name, index), summary in summaries.items():
                value = None if math.isnan(getattr(summary, part)) else getattr(summary, part)
                values[name] = (*values.get(name, ()), value) if index else value
            return values

        return SimulationResult(
            **observed("value"),
            stderr=Observables(**observed("stderr")),
            low=Observables(**observed("low")),
            high=Observables(**observed("high")),
            parameters=parameters,
            seed=seed,
            runs=self._runs,
            edge_runs=tuple(moments.count for (name, _), moments in self._moments.items() if name == "mu"),
            events=events,
            seconds=seconds,
            records=records,
        )

    def _tail(self, part: str, species: int) -> Tail | None:
        if self._times is None:
            return None
        T1, TF, *won = (
            tuple(getattr(Uncertain.proportion(count, self._runs), part) for count in counts)
            for counts in self._counts.tolist()
        )
        return Tail(self._times, T1, TF, tuple(won[:species]))


def estimate_of(result: SimulationResult, quantity: str, species: int | None) -> Uncertain:
    """One entry of a result, with its errors and the number of runs behind it."""
    entries = (entry_of(part, quantity, species) for part in (result, result.stderr, result.low, result.high))
    value, stderr, low, high = (math.nan if entry is None else entry for entry in entries)
    return Uncertain(value, stderr, low, high, runs_behind(result, quantity, species))


def solved_value(result: ExactResult, quantity: str, species: int | None) -> Uncertain:
    """The same for a solution, with the solver's error as its interval."""
    value = entry_of(result, quantity, species)
    if value is None:
        return UNKNOWN
    error = max(result.error, _LEAST_ERROR)
    if species and quantity in GIVEN_THE_EDGE:
        error /= result.survival[species - 1]
    elif quantity not in PROBABILITIES:
        error *= value
    return within(value, error)


def runs_behind(result: SimulationResult, quantity: str, species: int | None) -> int:
    if species and quantity == "TF_given_winner":
        return round((result.fixation[species - 1] or 0) * result.runs)
    return result.edge_runs[species - 1] if species and quantity in GIVEN_THE_EDGE else result.runs


def _whole_chunks(pieces: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    pending = np.empty(0)
    for piece in pieces:
        pending = np.concatenate([pending, piece]) if len(pending) else piece
        while len(pending) >= CHUNK:
            yield pending[:CHUNK]
            pending = pending[CHUNK:]
    yield pending


def _variables(records: np.ndarray) -> Iterator[tuple[tuple[str, int], np.ndarray]]:
    """Each quantity is the mean of one of these. Index 0 marks a scalar."""
    three_species = has_field(records, "edge")
    for edge in SPECIES if three_species else ():
        reached = records["edge"] == edge
        on_edge = records.compress(reached)
        yield ("survival", edge), reached
        yield ("absorption", edge), on_edge["winner"] == edge
        yield ("mu", edge), edge_fractions(on_edge)
    # The jumps decide the winner, so times that are means given the jumps serve for TF given the winner.
    fixation_times = records["expected_time1"] + records["expected_time2"]
    for species in SPECIES if three_species else SPECIES[:2]:
        won = records["winner"] == species
        yield ("fixation", species), won
        yield ("TF_given_winner", species), fixation_times.compress(won)
    yield ("T1", 0), records["expected_time1"]
    yield ("T2", 0), records["expected_time2"]
    yield ("TF", 0), fixation_times
    yield ("switches", 1), records["switches1"]
    yield ("switches", 2), records["switches2"]


def _runs_by_time(times: Sequence[float], records: np.ndarray) -> np.ndarray:
    if not has_field(records, "time1"):
        raise InputError("times", "these runs hold mean times only; simulate them again with times")
    first, whole = records["time1"], records["time1"] + records["time2"]
    durations = first, whole, *(whole[records["winner"] == species] for species in SPECIES)
    ended = np.array([np.sort(duration).searchsorted(times, "right") for duration in durations])
    return np.concatenate([len(records) - ended[:2], ended[2:]])
