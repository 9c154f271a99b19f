"""The order in which states are removed: halve the lattice again and again, and take each cut last."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

_SMALLEST_REGION = 20
# By dimension: the most states whose regions are removed side by side.
_LARGEST_PIECE = {1: 2**17, 2: 2**16, 3: 2**11}


@dataclass(frozen=True)
class Step:
    """States to remove together, and the region of each. Regions 2k and 2k + 1 then merge into k."""

    states: np.ndarray
    regions: np.ndarray


@dataclass(frozen=True)
class Part:
    """A piece of the lattice, or else the cut that `joins` the last two stretches removed."""

    steps: list[Step]
    joins: bool


def dissect(coordinates: np.ndarray, states: np.ndarray) -> Iterator[Part]:
    """The parts of these states, in the order of their removal."""
    places = coordinates[:, states]
    if len(states) <= _LARGEST_PIECE[len(coordinates)]:
        yield Part(_steps(places, states), joins=False)
        return
    along = places[np.ptp(places, axis=1).argmax()]
    middle = int(along.mean())
    yield from dissect(coordinates, states[along < middle])
    yield from dissect(coordinates, states[along > middle])
    cut = states[along == middle]
    yield Part([Step(cut, np.zeros_like(cut))], joins=True)


def _steps(places: np.ndarray, states: np.ndarray) -> list[Step]:
    """Halve the box around a piece, so that all the regions of one step have the same shape."""
    steps: list[Step] = []
    regions = np.zeros_like(states)
    if len(states):
        places = places - places.min(axis=1, keepdims=True)
    widths = places.max(axis=1, initial=0) + 1
    while np.bincount(regions, minlength=1).max() > _SMALLEST_REGION:
        axis = widths.argmax()
        widths[axis] //= 2
        cut, beyond = places[axis] == widths[axis], places[axis] > widths[axis]
        steps.append(Step(states[cut], regions[cut]))
        places[axis] -= beyond * (widths[axis] + 1)
        places, states, regions = places[:, ~cut], states[~cut], (2 * regions + beyond)[~cut]
    return [Step(states, regions), *reversed(steps)]
