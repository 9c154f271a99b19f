"""Named sets of points, written compactly, and how they are to be computed."""

import functools
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from rpsfix.model.parameters import Parameters, identity_of
from rpsfix.model.validation import parameters_from
from rpsfix.support.digests import digest_of

LISTED = "listed"


def points_digest(points: list[Parameters]) -> str:
    return digest_of([identity_of(point) for point in points])


@dataclass(frozen=True)
class Curve:
    """Points that are simulated together: `fixed` options, varied by each grid in turn.

    A grid maps options to lists of values, and stands for all their combinations. A curve with an
    invalid point cannot be made.
    """

    name: str
    runs: int
    fixed: dict[str, Any]
    grids: list[dict[str, list[Any]]]
    game: str = ""

    def __post_init__(self) -> None:
        _ = self.points  # validates them

    @functools.cached_property
    def variations(self) -> list[dict[str, Any]]:
        return [
            dict(zip(grid, row, strict=True))
            for grid in self.grids
            for row in itertools.product(*grid.values())
        ]

    @functools.cached_property
    def points(self) -> list[Parameters]:
        return [parameters_from(self.fixed | variation) for variation in self.variations]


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
