"""A number that has a value in each state of the environment, in the form that is quickest to look up."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from rpsfix.simulation.compiler import by_class
from rpsfix.simulation.lanes import Lanes, gather, where


class Same(NamedTuple):
    value: Any

    def in_state(self, state: Lanes) -> Lanes:
        return self.value


class Either(NamedTuple):
    first: Any
    second: Any

    def in_state(self, state: Lanes) -> Lanes:
        return where(state > 0.5, self.second, self.first)


class Listed(NamedTuple):
    values: np.ndarray

    def in_state(self, state: Lanes) -> Lanes:
        return gather(self.values, state)


ByState = Same | Either | Listed


@by_class
def in_state(values: ByState, state: Lanes) -> Lanes:
    return values.in_state(state)


def by_state(values: Sequence[float], real: type) -> ByState:
    if len(values) > 2:
        return Listed(np.array(values, real))
    return Either(real(values[0]), real(values[1])) if len(values) == 2 else Same(real(values[0]))
