"""A Markov chain on the sites of a lattice, in an environment of several states."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

Vectors = Sequence[np.ndarray]


@dataclass(frozen=True)
class Jumps:
    """State `site * levels + level` of the chain is that site, in that state of the environment."""

    places: np.ndarray
    """A row for each dimension, with the place of each site."""
    moves: np.ndarray
    """A row for each kind of jump, with its change of place: at most 1 in each dimension."""
    rates: np.ndarray
    """By move, site and level. It is 0 where the move leads to no site."""
    transitions: np.ndarray
    """The rates between the levels."""

    @property
    def levels(self) -> int:
        return len(self.transitions)

    def matrix(self) -> sparse.csr_array:
        """Entry (a, b) is the rate from state a to state b."""
        sites = self.places.shape[1]
        places = self.places - self.places.min(axis=1, keepdims=True, initial=2**30) + 1
        grid = np.zeros(places.max(axis=1, initial=0) + 2, np.int32)
        grid[tuple(places)] = np.arange(sites)
        total = sparse.kron(sparse.eye_array(sites), sparse.csr_array(self.transitions), format="csr")
        for move, rates in zip(self.moves, self.rates, strict=True):
            targets = grid[tuple(places + move[:, None])][:, None] * self.levels
            columns = (targets + np.arange(self.levels, dtype=np.int32)).ravel()
            rows = np.arange(len(columns) + 1, dtype=np.int32)
            total = total + sparse.csr_array((rates.ravel(), columns, rows), shape=total.shape)
        return total
