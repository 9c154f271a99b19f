"""A point of parameter space, in the terms that the expansion needs."""

import math

import numpy as np

from rpsfix.exact.spectral.generator import reach_of, share_pairs
from rpsfix.exact.spectral.polynomials import shares, size_offsets
from rpsfix.exact.spectral.projection import birth_death_rates
from rpsfix.exact.spectral.rates import Rates, chemical_rates, moran_rates
from rpsfix.exact.spectral.sizes import SizeProcess, last_degree
from rpsfix.model.parameters import BIRTH_DEATH, CHEMICAL, MORAN, Parameters, weights_of
from rpsfix.model.population import initial_size, peak_capacity, possible_starts
from rpsfix.model.rates import selection_matrix
from rpsfix.model.switching import switching_of

EDGES = ((0, 1), (1, 2), (2, 0))

_GRID = np.array([(i, j, 12 - i - j) for i in range(13) for j in range(13 - i)]) / 12


class Problem:
    """With `every_start`, the start stands for all of its size: it is the one that is hardest to resolve."""

    def __init__(self, parameters: Parameters, every_start: bool = False) -> None:
        self.parameters, self.model = parameters, parameters.model
        self.size, self.peak, self.every_start = (
            initial_size(parameters),
            peak_capacity(parameters),
            every_start,
        )
        self.starts = tuple(sorted(set(possible_starts(parameters))))
        if every_start:
            third = parameters.species_count - 2
            self.starts = ((max(self.size - 1 - third, 1), 1, third),)
        self.present = np.array(self.starts) > 0
        self.alive = int(self.present[0].sum())
        self.edges = [edge for edge, pair in enumerate(EDGES) if self.present[:, pair].all(axis=1).any()]
        # In the models of fixed size, i replaces j at the rate (base_ij + Σ_l selection_il x_l) n_i n_j / N.
        self.selection = selection_matrix(parameters)
        self.base = np.ones((3, 3))
        self.coupling = self.selection.T
        if self.model == CHEMICAL:
            self.coupling = self.base = np.roll(np.diag(weights_of(parameters)), 1, axis=1)
        self.reach = reach_of(self.coupling)
        self._pairs: dict[tuple[tuple[int, ...], int], np.ndarray] = {}
        self.process = self._size_process()
        self.fixed_size, self.levels = self.model != BIRTH_DEATH, len(self.process.capacities)
        self.last_degree = last_degree(self.size if self.fixed_size else self.process.largest)

    @property
    def typical_rate(self) -> float:
        """The order of the entries of the generator at low degrees."""
        drift = 20 / max(2, min(self.process.capacities))
        return float(drift + 4 * np.abs(self.coupling).max())

    def is_complete(self, degree: int) -> bool:
        return self.fixed_size and degree == self.size

    def _size_process(self) -> SizeProcess:
        environment = switching_of(self.parameters)
        reachable = _GRID[~_GRID[:, ~self.present.any(axis=0)].any(axis=1)]
        gains = np.einsum("ni,ij,nj->n", reachable, self.selection, reachable)
        # Rounded outwards, so that neighbouring points share their functions of the size.
        low, high = math.floor(round(gains.min() * 40, 6)), math.ceil(round(gains.max() * 40, 6))
        fitnesses = tuple(np.maximum(1 + np.linspace(low, high, min(high - low + 1, 7)) / 40, 0.01).tolist())
        if environment.is_constant:
            return SizeProcess((environment.K,), (0.0,), (1.0,), self.size, fitnesses)
        levels = environment.capacities, environment.leaving_rates, environment.shares
        return SizeProcess(*levels, self.size, fitnesses)

    def rates(self, count: int, top: int, inner: int) -> Rates:
        if self.model == BIRTH_DEATH:
            return birth_death_rates(self.process, count, top, inner)
        return (moran_rates if self.model == MORAN else chemical_rates)(self.size, top)

    def pairs(self, species: tuple[int, ...], top: int) -> np.ndarray:
        if (species, top) not in self._pairs:
            self._pairs[species, top] = share_pairs(self.coupling[np.ix_(species, species)], top)
        return self._pairs[species, top]

    def last_replacements(self) -> np.ndarray:
        """Entry [edge, i]: the factor that the model puts on the step by which the edge's species i wins."""
        if self.model == BIRTH_DEATH:
            return np.ones((3, 2))
        N, A = self.size, self.selection
        rates = (self.base + (np.diag(A)[:, None] * (N - 1) + A) / N) / N
        return np.array([(rates[i, j], rates[j, i]) for i, j in EDGES])

    def before_arrival(self, on_edges: np.ndarray) -> np.ndarray:
        """At a fixed size, the last individual of a species is replaced. This is the birth in that step."""
        if self.model == BIRTH_DEATH:
            return on_edges
        N, A, top = self.size, self.selection, on_edges.shape[1] - 1
        births = shares(2, top)[:, :, 0, :, 1]
        counts = births * (N - 1 + size_offsets(np.arange(top + 1)))
        result = np.zeros_like(on_edges)
        for edge, pair in enumerate(EDGES):
            lost = 3 - sum(pair)
            for birth, i in zip(births, pair, strict=True):
                born = _tridiagonal(birth, on_edges[edge])
                others = np.tensordot(A[i, list(pair)], counts, 1)
                result[edge] += (self.base[i, lost] + A[i, lost] / N) * born + _tridiagonal(others, born) / N
        return result / N


def _tridiagonal(bands: np.ndarray, values: np.ndarray) -> np.ndarray:
    below, same, above = bands.T[..., None, None]
    result = same * values
    result[1:] += below[1:] * values[:-1]
    result[:-1] += above[:-1] * values[1:]
    return np.asarray(result)
