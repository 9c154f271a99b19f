"""Which points are simulated together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rpsfix.model.curves import Curve, points_digest
from rpsfix.model.parameters import Parameters
from rpsfix.simulation.cost import seconds_per_run
from rpsfix.support.digests import digest_of, source_digest


@dataclass(frozen=True)
class Sweep:
    """Points that share their shards. The key covers all that determines a run: points, seed and kernel."""

    key: str
    points: list[Parameters]
    seed: int
    runs: int
    seconds_per_run: float


def sweeps_behind(sets: Mapping[str, Sequence[Curve]], seed: int) -> dict[str, dict[str, Sweep]]:
    """For each set, the sweeps that hold its points, by key.

    A curve that earlier sweeps cover entirely gets none of its own. One that only crosses them keeps all
    its points, so that changing a curve reruns no other.
    """
    kernel = source_digest("rpsfix.simulation.ensemble")
    holders: dict[tuple[Parameters, int], Sweep] = {}
    behind: dict[str, dict[str, Sweep]] = {name: {} for name in sets}
    for name, curves in sets.items():
        for curve in curves:
            points = list(dict.fromkeys(curve.points))
            ensembles = [(point, curve.runs) for point in points]
            if any(ensemble not in holders for ensemble in ensembles):
                key = f"{curve.name}-{digest_of(points_digest(points), seed, kernel)}"
                sweep = Sweep(key, points, seed, curve.runs, sum(map(seconds_per_run, points)))
                holders |= dict.fromkeys(ensembles, sweep)
            behind[name] |= {holders[ensemble].key: holders[ensemble] for ensemble in ensembles}
    return behind
