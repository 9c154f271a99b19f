"""How a sweep's runs are cut into jobs, and all that the rule `ensemble` needs to know of one."""

import json
import math
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from rpsfix.pipeline.resources import Resources
from rpsfix.pipeline.sweeps import Sweep

_FILE_NAME = re.compile(r"(\d+)-(\d+)\.npz")
# Fewer runs would leave vector lanes idle; more would not fit in the memory of a small job.
_MIN_RUNS, _MAX_RUNS = 200, 2_000_000
_MEGABYTES_PER_RUN = 170e-6
# A shard that is expected to end sooner shares a cluster job with others.
_SHORT_SECONDS = 120
_MAX_THREADS = 8


class Shards:
    """`wildcards` are those of `pattern`."""

    def __init__(self, results: str, longest_seconds: float) -> None:
        self._folder, self._longest_seconds = Path(results, "ensembles"), longest_seconds
        self.pattern = str(self._folder / "{sweep}/{first}-{stop}.npz")
        self.log = str(Path(results, "logs/ensembles/{sweep}/{first}-{stop}.log"))
        self._sweeps: dict[str, Sweep] = {}
        self._threads: dict[str, int] = {}

    def add(self, sweeps: Collection[Sweep]) -> None:
        """The paper's sweeps, or a study's. Jobs get more threads only if they are few."""
        for sweep in sweeps:
            self._sweeps.setdefault(sweep.key, sweep)
            self._threads.setdefault(sweep.key, max(1, _MAX_THREADS // len(sweeps)))

    def paths(self, sweep: Sweep) -> list[str]:
        """Files that cover the runs. Those already on disk are kept, whatever size they were given."""
        stored = self._stored_ranges(sweep)
        size = _round_down(min(max(self._longest_seconds / sweep.seconds_per_run, _MIN_RUNS), _MAX_RUNS))
        paths, first = [], 0
        while first < sweep.runs:
            stop = stored.get(first) or min((first // size + 1) * size, sweep.runs)
            paths.append(self.pattern.format(sweep=sweep.key, first=first, stop=stop))
            first = stop
        return paths

    def job(self, wildcards: Any) -> str:
        sweep = self._sweeps[wildcards.sweep]
        runs, points = (
            [int(wildcards.first), int(wildcards.stop)],
            [point.as_dict() for point in sweep.points],
        )
        return json.dumps({"kind": "shard", "seed": sweep.seed, "runs": runs, "points": points})

    def threads(self, wildcards: Any) -> int:
        return self._threads[wildcards.sweep]

    def group(self, wildcards: Any) -> str | None:
        return "short_shards" if self._resources(wildcards).seconds < _SHORT_SECONDS else None

    def runtime(self, wildcards: Any, attempt: int) -> int:
        return self._resources(wildcards).runtime(wildcards, attempt)

    def mem_mb(self, wildcards: Any, attempt: int) -> int:
        return self._resources(wildcards).mem_mb(wildcards, attempt)

    def _resources(self, wildcards: Any) -> Resources:
        runs = int(wildcards.stop) - int(wildcards.first)
        return Resources(runs * self._sweeps[wildcards.sweep].seconds_per_run, runs * _MEGABYTES_PER_RUN)

    def _stored_ranges(self, sweep: Sweep) -> dict[int, int]:
        """For each first run, the end of the longest shard on disk."""
        names = (_FILE_NAME.fullmatch(path.name) for path in (self._folder / sweep.key).glob("*.npz"))
        ranges = sorted((int(name[1]), int(name[2])) for name in names if name)
        return {first: stop for first, stop in ranges if first < stop}


def _round_down(runs: float) -> int:
    """To 1, 2 or 5 times a power of ten."""
    power = 10 ** math.floor(math.log10(runs))
    return int(max(factor * power for factor in (1, 2, 5) if factor * power <= runs))
