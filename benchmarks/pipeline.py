"""The events and the kernel time in the ensembles of a finished run: `python -m benchmarks.pipeline`."""

import sys
from pathlib import Path

from rpsfix.results.store import Shard

if __name__ == "__main__":
    shards = [Shard(path) for path in Path(*sys.argv[1:] or ["results"], "ensembles").glob("*/*.npz")]
    points = (shard.read(index) for shard in shards for index in range(len(shard.points)))
    events, seconds = zip(*((point.events, point.seconds) for point in points), strict=True)
    print(f"{len(shards)} shards, {len(events)} ensembles")
    print(f"{sum(events):.3g} events in {sum(seconds):.0f} core-seconds")
