"""What a table is made from: named sets of points, their stored runs, settings and other tables."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rpsfix.errors import InputError
from rpsfix.model.curves import Curve, points_digest
from rpsfix.model.parameters import Parameters, identity_of
from rpsfix.results.estimates import Tally, estimate_of
from rpsfix.results.store import Shard
from rpsfix.results.tables.layout import Row, parameter_columns, value_columns
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.types import SimulationResult
from rpsfix.results.uncertain import Uncertain


@dataclass(frozen=True)
class Point:
    """A point of a named set."""

    set: str
    game: str
    parameters: Parameters
    runs: int

    def at(self, **changes: Any) -> "Point":
        return replace(self, parameters=replace(self.parameters, **changes))

    def row(
        self, quantity: str, species: int | None, value: Uncertain | float | None, method: str, **more: Any
    ) -> Row:
        place = {"set": self.set, "game": self.game, **parameter_columns(self.parameters)}
        what = {"quantity": quantity, "species": species, "method": method}
        return place | what | value_columns(value) | more


class Inputs:
    def __init__(self, spec: dict[str, Any], shards: Sequence[Path], tables: dict[str, pd.DataFrame]) -> None:
        """`spec` is the job of a table, as `Plan` writes it."""
        self.curves = {name: [Curve(**fields) for fields in curves] for name, curves in spec["sets"].items()}
        self.seed, self.settings, self.tables = spec["seed"], spec["settings"], tables
        self._stored: dict[Parameters, list[tuple[Shard, int]]] = defaultdict(list)
        for shard in map(Shard, shards):
            held = shard.seed, points_digest(shard.points), f"{shard.runs.start}-{shard.runs.stop}"
            if held != (self.seed, spec["sweeps"][shard.path.parent.name], shard.path.stem):
                raise shard.error("holds other runs than its path says")
            for index, parameters in enumerate(shard.points):
                self._stored[parameters].append((shard, index))
        self.result = functools.cache(self._result)

    def points(self, *sets: str) -> list[Point]:
        """The points of the named sets, or of all."""
        return [
            Point(name, curve.game, parameters, curve.runs)
            for name in sets or self.curves
            for curve in self.curves[name]
            for parameters in curve.points
        ]

    def records(self, point: Point) -> np.ndarray:
        return np.concatenate(list(self._pieces(point.parameters, point.runs)))

    def estimate(self, point: Point, quantity: str, species: int | None = None) -> Uncertain:
        return estimate_of(self.result(point.parameters, point.runs), quantity, species)

    def simulated_rows(self, *quantities: str) -> Iterator[Row]:
        for point in self.points():
            for quantity, species in self.result(point.parameters, point.runs).entries():
                if quantity in quantities:
                    yield point.row(quantity, species, self.estimate(point, quantity, species), SIMULATION)

    def _result(self, parameters: Parameters, runs: int) -> SimulationResult:
        return Tally(self._pieces(parameters, runs)).result(parameters, self.seed)

    def _pieces(self, parameters: Parameters, runs: int) -> Iterator[np.ndarray]:
        """Runs 0 to `runs`, each once."""
        done = 0
        for shard, index in sorted(self._stored[parameters], key=lambda entry: entry[0].runs.start):
            if shard.runs.start <= done < min(shard.runs.stop, runs):
                yield shard.read(index).records[done - shard.runs.start : runs - shard.runs.start]
                done = shard.runs.stop
        if done < runs:
            raise InputError("ensembles", f"runs from {done} on are missing for {identity_of(parameters)}")
