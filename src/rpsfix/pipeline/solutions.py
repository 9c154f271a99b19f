"""Solutions in the plan. One job solves a batch of neighbouring points, which share much of the work."""

import functools
import json
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters
from rpsfix.pipeline.batches import Batch, Recipe, Request, cover, stored_batch
from rpsfix.pipeline.resources import expected
from rpsfix.results.tables.point_set import PointSet
from rpsfix.results.tables.solutions import read_solutions
from rpsfix.support.digests import source_digest

_BATCH_SECONDS = 30
_START_SECONDS = 1.0
_MEGABYTES = 700


class Solutions:
    """`wildcards` are those of `pattern`. `on_disk` says where a path of the workflow really is."""

    module = "rpsfix.exact.solve"

    def __init__(self, results: str, on_disk: Callable[[str], str]) -> None:
        self.pattern = str(Path(results, "solutions/{batch}.json"))
        self.log = str(Path(results, "logs/solutions/{batch}.log"))
        self._folder = Path(on_disk(str(Path(results, "solutions"))))
        self._batches: dict[str, Batch] = {}

    def recipe(self, points: PointSet) -> Recipe:
        return {"code": source_digest(self.module), "tolerance": points.tolerance, "times": points.times}

    def add(self, sets: Mapping[str, PointSet]) -> dict[str, list[Batch]]:
        """The batches behind each set."""
        recipes = {owner: self.recipe(points) for owner, points in sets.items()}
        requests = [
            Request(owner, points.name, part, recipes[owner])
            for owner, points in sets.items()
            for part in _parts(points, recipes[owner])
        ]
        behind = cover(requests, self._stored(list(recipes.values())))
        self._batches |= {batch.key: batch for own in behind.values() for batch in own}
        return behind

    def paths(self, batch: Batch, runs: int) -> list[str]:
        return [self.pattern.format(batch=batch.key)]

    def job(self, wildcards: Any) -> str:
        batch = self._batches[wildcards.batch]
        return json.dumps(batch.recipe | {"points": [point.as_dict() for point in batch.points]})

    def points(self, wildcards: Any) -> list[Parameters]:
        return self._batches[wildcards.batch].points

    def resources(self) -> dict[str, Any]:
        return expected(self._seconds, _MEGABYTES)

    def _seconds(self, wildcards: Any) -> float:
        batch = self._batches[wildcards.batch]
        return _START_SECONDS + sum(_cost(point, batch.recipe) for point in batch.points)

    def _stored(self, recipes: list[Recipe]) -> Iterator[Batch]:
        for path in self._folder.glob("*.json") if recipes else []:
            try:
                points = list(read_solutions(path))
            except (InputError, OSError):
                continue  # the table that reads it will say what is wrong
            if batch := stored_batch(path.stem, points, recipes):
                yield batch


def _parts(points: PointSet, recipe: Recipe) -> Iterator[list[Parameters]]:
    """The points in their order, cut into jobs."""
    part: list[Parameters] = []
    seconds = 0.0
    for point in points.points:
        part.append(point)
        seconds += _cost(point, recipe)
        if seconds > _BATCH_SECONDS:
            yield part
            part, seconds = [], 0.0
    yield part


def _cost(point: Parameters, recipe: Recipe) -> float:
    return _solve_seconds(point, recipe["tolerance"], recipe["times"] and tuple(recipe["times"]))


@functools.cache
def _solve_seconds(point: Parameters, tolerance: float, times: tuple[float, ...] | None) -> float:
    from rpsfix.exact.solve import solve_seconds  # slow to import, and a simulated study does without

    return solve_seconds(point, tolerance, times) or 0.0
