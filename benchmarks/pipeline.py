"""What a finished run simulated and solved: `python -m benchmarks.pipeline`."""

import sys
from pathlib import Path

from rpsfix.results.store import Shard
from rpsfix.results.tables.solutions import read_solutions
from verification.markdown import header, row

if __name__ == "__main__":
    results = Path(*sys.argv[1:] or ["results"])
    paths = list(results.glob("ensembles/*/*.npz"))
    points = (shard.read(index) for shard in map(Shard, paths) for index in range(len(shard.points)))
    events, seconds = zip(*((point.events, point.seconds) for point in points), strict=True)
    header("The whole paper", "Measured")
    row("ensembles", len(events))
    row("events", f"{sum(events):.3g}")
    row("core-seconds in the kernel", f"{sum(seconds):.0f}")
    row("stored ensembles, MB", f"{sum(path.stat().st_size for path in paths) / 2**20:.0f}")
    solved = [one for path in results.glob("solutions/*.json") for one in read_solutions(path).values()]
    row("points solved", len(solved))
    row("core-seconds in the solvers", f"{sum(getattr(one, 'seconds', 0) for one in solved):.0f}")
