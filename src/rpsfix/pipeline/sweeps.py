"""Which job simulates which runs, and the path that says so."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from rpsfix.model.curves import Curve, points_digest
from rpsfix.model.parameters import Parameters
from rpsfix.simulation.cost import seconds_per_run
from rpsfix.sources import digest_of, source_digest

SHARD_NAME = re.compile(r"(\d+)-(\d+)\.npz")
# Fewer runs would leave vector lanes idle; more would not fit in the memory of a small job.
_MIN_SHARD_RUNS, _MAX_SHARD_RUNS = 200, 2_000_000


@dataclass(frozen=True)
class Sweep:
    """Points that share their shards. The key covers all that determines a run: points, seed and kernel."""

    key: str
    points: list[Parameters]
    runs: int
    seconds_per_run: float

    def shards(self, folder: Path, shard_seconds: float) -> list[range]:
        """Ranges that cover the runs. Those already on disk are kept, whatever size they were given."""
        stored: dict[int, int] = {}
        for path in (folder / self.key).glob("*.npz"):
            if match := SHARD_NAME.fullmatch(path.name):
                stored[int(match[1])] = max(int(match[2]), stored.get(int(match[1]), 0))
        size = _round_down(min(max(shard_seconds / self.seconds_per_run, _MIN_SHARD_RUNS), _MAX_SHARD_RUNS))
        shards, start = [], 0
        while start < self.runs:
            stop = stored.get(start, 0)
            if stop <= start:
                stop = min((start // size + 1) * size, self.runs)
            shards.append(range(start, stop))
            start = stop
        return shards


def _round_down(runs: float) -> int:
    """To 1, 2 or 5 times a power of ten."""
    power = 10 ** math.floor(math.log10(runs))
    return int(max(factor * power for factor in (1, 2, 5) if factor * power <= runs))


class Sweeps:
    """Turns curves into sweeps. A curve that earlier sweeps cover entirely gets none of its own.

    One that only crosses them keeps all its points, so that changing a curve reruns no other.
    """

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.by_key: dict[str, Sweep] = {}
        self._holders: dict[tuple[Parameters, int], Sweep] = {}
        self._behind: dict[int, list[Sweep]] = {}  # by the identity of a curve
        self._code = source_digest("rpsfix.simulation.ensemble")

    def add(self, curves: Iterable[Curve]) -> None:
        for curve in curves:
            points = list(dict.fromkeys(curve.points))
            if any((point, curve.runs) not in self._holders for point in points):
                key = f"{curve.name}-{digest_of(points_digest(points), self.seed, self._code)}"
                sweep = self.by_key[key] = Sweep(key, points, curve.runs, sum(map(seconds_per_run, points)))
                self._holders.update({(point, curve.runs): sweep for point in points})
            self._behind[id(curve)] = [self._holders[point, curve.runs] for point in points]

    def behind(self, curves: Iterable[Curve]) -> list[Sweep]:
        return list({sweep.key: sweep for curve in curves for sweep in self._behind[id(curve)]}.values())
