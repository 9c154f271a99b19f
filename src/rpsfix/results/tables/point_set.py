"""A named set of points, and how they are to be computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rpsfix.model.curves import Curve
from rpsfix.model.parameters import Parameters

LISTED = "listed"


@dataclass(frozen=True)
class PointSet:
    """`method` is SIMULATION or EXACT, or LISTED for points that a table computes for itself."""

    name: str
    method: str
    curves: list[Curve]
    seed: int = 0
    sampled_times: bool = False
    tolerance: float = 1e-7
    times: Sequence[float] | None = None  # of the solved tails

    @property
    def points(self) -> list[Parameters]:
        return [point for curve in self.curves for point in curve.points]


def restore_point_set(fields: dict[str, Any]) -> PointSet:
    """The inverse of `dataclasses.asdict`."""
    return PointSet(**fields | {"curves": [Curve(**curve) for curve in fields["curves"]]})
