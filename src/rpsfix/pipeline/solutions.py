"""Solutions in the plan. One job solves a batch of neighbouring points, which share much of the work."""

import functools
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters
from rpsfix.pipeline.batches import Batch, Recipe, Request, cover, stored_batch
from rpsfix.pipeline.resources import Needs
from rpsfix.results.tables.point_set import PointSet
from rpsfix.results.tables.solutions import read_solutions
from rpsfix.support.digests import source_digest

# A job takes half a minute, or up to `shard_minutes` if there would be more than this many.
_BATCH_SECONDS, _MANY_JOBS = 30, 50
_START_SECONDS = 1.0


class Solutions:
    """`wildcards` are those of `pattern`. `on_disk` says where a path of the workflow really is."""

    module = "rpsfix.exact.solve"

    def __init__(self, results: str, longest_seconds: float, on_disk: Callable[[str], str]) -> None:
        self.pattern = str(Path(results, "solutions/{batch}.json"))
        self.log = str(Path(results, "logs/solutions/{batch}.log"))
        self._folder = Path(on_disk(str(Path(results, "solutions"))))
        self._longest_seconds = longest_seconds
        self._batches: dict[str, Batch] = {}

    def recipe(self, points: PointSet) -> Recipe:
        return {"code": source_digest(self.module), "tolerance": points.tolerance, "times": points.times}

    def add(self, sets: Mapping[str, PointSet]) -> dict[str, list[Batch]]:
        """The batches behind each set."""
        recipes = {owner: self.recipe(points) for owner, points in sets.items()}
        requests = [
            Request(owner, points.name, part, recipes[owner])
            for owner, points in sets.items()
            for part in _parts(points.points, recipes[owner], self._longest_seconds)
        ]
        behind = cover(requests, self._stored(list(recipes.values())))
        self._batches |= {batch.key: batch for own in behind.values() for batch in own}
        return behind

    def paths(self, batch: Batch, runs: int) -> list[str]:
        return [self.pattern.format(batch=batch.key)]

    def batch(self, wildcards: Any) -> Batch:
        return self._batches[wildcards.batch]

    def job(self, wildcards: Any) -> str:
        return self.batch(wildcards).job()

    def needs(self, wildcards: Any) -> Needs:
        batch = self.batch(wildcards)
        each = [_needs(point, batch.recipe) for point in batch.points]
        return Needs(_START_SECONDS + sum(one.seconds for one in each), max(one.megabytes for one in each))

    def _stored(self, recipes: list[Recipe]) -> Iterator[Batch]:
        for path in self._folder.glob("*.json") if recipes else []:
            try:
                points = list(read_solutions(path))
            except (InputError, OSError):
                continue  # the table that reads it will say what is wrong
            if batch := stored_batch(path.stem, points, recipes):
                yield batch


def _parts(points: list[Parameters], recipe: Recipe, longest_seconds: float) -> Iterator[list[Parameters]]:
    """The points in their order, cut into jobs."""
    costs = [_needs(point, recipe).seconds for point in points]
    enough = max(_BATCH_SECONDS, min(sum(costs) / _MANY_JOBS, longest_seconds))
    first, seconds = 0, 0.0
    for stop, cost in enumerate(costs, start=1):
        seconds += cost
        if seconds > enough or stop == len(points):
            yield points[first:stop]
            first, seconds = stop, 0.0


def _needs(point: Parameters, recipe: Recipe) -> Needs:
    return _estimate(point, recipe["tolerance"], recipe["times"] and tuple(recipe["times"]))


@functools.cache
def _estimate(point: Parameters, tolerance: float, times: tuple[float, ...] | None) -> Needs:
    from rpsfix.exact.solve import solve_seconds  # slow to import, and a simulated study does without

    seconds = solve_seconds(point, tolerance, times)
    return Needs(0, 0) if seconds is None else Needs(seconds, 700)
