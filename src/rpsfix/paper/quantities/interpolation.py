"""Reading a simulated curve between its points."""

import functools
import math
import operator
from collections.abc import Mapping

from rpsfix.results.uncertain import Uncertain


def interpolate(curve: Mapping[float, Uncertain], x: float, order: int) -> Uncertain | None:
    """A polynomial in log x through the `order + 1` nearest points; None outside the curve."""
    for known, value in curve.items():
        if math.isclose(known, x, rel_tol=1e-9):
            return value
    below, above = [known for known in curve if known < x], [known for known in curve if known > x]
    if not below or not above:
        return None
    nodes = [max(below), min(above)]
    nodes += sorted(set(curve) - set(nodes), key=lambda known: abs(math.log(known / x)))[: order - 1]

    def weight(node: float) -> float:
        return math.prod(math.log(x / other) / math.log(node / other) for other in nodes if other != node)

    return functools.reduce(operator.add, (curve[node] * weight(node) for node in nodes))
