"""The backward equation in the functions p_a(N) U_d(n). A vector is [d - 2, state, a], flattened."""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csgraph

from rpsfix.errors import InputError
from rpsfix.exact.pair.modes import at_one_size
from rpsfix.exact.pair.sizes import few_sizes, size_functions, sojourns
from rpsfix.exact.spectral.boundary import edge_shares
from rpsfix.exact.spectral.filters import filters
from rpsfix.exact.spectral.polynomials import edge_modes
from rpsfix.exact.spectral.sizes import presence
from rpsfix.exact.terms import Report
from rpsfix.model.process import Process, Start

MAX_BYTES = 3e9


class Problem:
    """The starts with both species, the states of the environment that they reach, and the sizes."""

    def __init__(self, process: Process, starts: list[Start], report: Report) -> None:
        self.process, self.starts, self.report = process, starts, report
        transitions = np.array(process.environment.transitions)
        steps = csgraph.shortest_path(transitions > 0, indices=[start.state for start in starts])
        self.states = np.flatnonzero(np.isfinite(steps).any(axis=0)).tolist()
        self.transitions = transitions[np.ix_(self.states, self.states)]
        self.sizes, self.weights = sojourns(process, self.states)
        shares = [chance * np.array(counts[:2]) / sum(counts) for counts, _, chance in process.starts]
        self.first_shares: np.ndarray = np.sum(shares, axis=0)


class System:
    """The generator, projected onto the modes up to `degree` and `count` functions of the size."""

    def __init__(self, problem: Problem, degree: int, count: int) -> None:
        self.problem, self.degree, self.count = problem, degree, count
        rules = (
            few_sizes(problem.process, state, problem.sizes, weights, 2 * count + 8)
            for state, weights in zip(problem.states, problem.weights, strict=True)
        )
        self._nodes, self._weights, misfits = zip(*rules, strict=True)
        self.size_misfit, self.degree_misfit = max(misfits), 0.0
        nodes, first_sizes = np.concatenate(self._nodes), [sum(start.counts) for start in problem.starts]
        self._sizes = np.unique(np.concatenate([nodes - 1, nodes, nodes + 1, first_sizes]))
        check_memory(8.0 * len(problem.states) * degree * count * len(self._sizes))
        self._functions = np.zeros((degree - 1, len(problem.states), count, len(self._sizes)))
        for index, (nodes, weights) in enumerate(zip(self._nodes, self._weights, strict=True)):
            weights = np.bincount(np.searchsorted(self._sizes, nodes), weights, len(self._sizes))
            self._functions[:, index] = size_functions(self._sizes, weights, degree, count)

        self._bands, drifts, tests = zip(*map(self._reactions, range(len(problem.states))), strict=True)
        self.reach = max(len(own) for own in self._bands) // 2
        self.drift = np.stack(drifts, axis=1)
        self._switches = np.zeros((*self.drift.shape, *self.drift.shape[1:]))
        for here, rates in enumerate(problem.transitions):
            overlaps = self.at(self._nodes[here]) @ tests[here][:, None].swapaxes(2, 3)
            self._switches[:, here] = overlaps.transpose(0, 3, 1, 2) * rates[:, None]
        constant = np.stack([own.sum(axis=-1) for own in tests], axis=1) * (np.arange(count) == 0)
        self.shares = edge_shares(degree)[2:, None, None] * constant[..., None]
        """x1 and x2, along the last axis."""

    def at(self, sizes: np.ndarray | int) -> np.ndarray:
        """Entry [d - 2, state, a, ...] is p_a at these sizes."""
        return np.asarray(self._functions[..., np.searchsorted(self._sizes, sizes)])

    def _reactions(self, index: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """In one state: the blocks [reach + d' - d, d, a, a'], the drift of x1, and the test functions."""
        problem, degree, sizes, weights = self.problem, self.degree, self._nodes[index], self._weights[index]
        parts = []
        for size in sizes:
            problem.report()
            parts.append(at_one_size(problem.process, problem.states[index], int(size), degree))
            check_memory(2.0 * len(sizes) * parts[-1].bands.nbytes)
        self.degree_misfit = max(self.degree_misfit, (weights * sizes) @ [part.misfit for part in parts])
        reach = min(max(part.bands.shape[-1] for part in parts) // 2, degree - 2)
        check_memory(band_bytes(degree, len(problem.states) * self.count, reach))

        above, below, here = (self.at(sizes + step)[:, index] for step in (1, -1, 0))
        terms = np.stack([above - here, below - here, here])
        tests, drift = here * weights, np.zeros((degree - 1, len(sizes), 1))
        factors = np.zeros((2 * reach + 1, 3, degree - 1, 1, len(sizes)))
        for node, part in enumerate(parts):
            rows, middle = len(part.drift), part.bands.shape[-1] // 2
            own = np.arange(-min(middle, reach), min(middle, reach) + 1)
            factors[reach + own, :, :rows, 0, node] = part.bands[..., middle + own].transpose(2, 0, 1)
            drift[:rows, node, 0] = part.drift
        terms = np.pad(terms, [(0, 0), (reach, reach), (0, 0), (0, 0)])
        shifted = (factor * terms[:, shift : shift + degree - 1] for shift, factor in enumerate(factors))
        bands = np.array([tests @ products.sum(axis=0).swapaxes(1, 2) for products in shifted])
        leaving = problem.transitions[index].sum()
        bands[reach] -= np.where(here.any(axis=-1), leaving, 1)[:, None] * np.eye(self.count)
        return bands, (tests @ drift)[..., 0], tests * presence(sizes, degree)[2:, None]

    def at_start(self) -> np.ndarray:
        """Each function's mean over the starts."""
        values = np.zeros(self.drift.shape)
        for counts, state, chance in self.problem.starts:
            first, second, index = *np.array([counts[:2]], float).T, self.problem.states.index(state)
            modes = edge_modes(first, second, self.degree)[2:]
            values[:, index] += chance * modes * self.at(sum(counts))[:, index]
        return values

    def fill(self, matrix: np.ndarray) -> None:
        """Write the generator into the leading corner [d, state, a, d', state', a'] that `matrix` has."""
        rows, count = len(matrix), matrix.shape[-1]
        d = np.arange(rows)
        matrix[d, :, :, d] = self._switches[:rows, :, :count, :, :count]
        for state, bands in enumerate(self._bands):
            for shift, blocks in enumerate(bands, start=-(len(bands) // 2)):
                kept = d[(d + shift >= 0) & (d + shift < rows)]
                matrix[kept, state, :, kept + shift, state] += blocks[kept, :count, :count]


def band_bytes(degree: int, width: int, reach: int) -> float:
    return 24.0 * min(reach + 1, degree) * degree * width**2


def check_memory(needed: float) -> None:
    if needed > MAX_BYTES:
        raise InputError("K", "the polynomials would need too much memory for these rates and sizes")


class Factors:
    """The banded LU of `shift` minus the generator, which is cut to a degree and a number of functions."""

    def __init__(self, system: System, degree: int, count: int, shift: float = 0.0) -> None:
        self.system, self.shape = system, (degree - 1, len(system.problem.states), count)
        length = int(np.prod(self.shape))
        self._half = half = min(system.reach * self.shape[1] * count + count, length) - 1
        # LAPACK keeps entry (i, j) at the place 2 half + i + 3 half j.
        bands = np.zeros((length, 3 * half + 1))
        strides = 8 * np.array([self.shape[1] * count, count, 1])
        system.fill(np.ndarray(self.shape * 2, float, bands, 16 * half, (*strides, *(3 * half * strides))))
        np.negative(bands, out=bands)[:, 2 * half] += shift
        self._lengths = np.sqrt(np.einsum("ij,ij->i", bands, bands))
        self._factors, self._pivots, _ = lapack.dgbtrf(bands.T, half, half, overwrite_ab=True)
        system.problem.report()

    def cut(self, vectors: np.ndarray) -> np.ndarray:
        """The flat columns, from vectors of the whole system."""
        return vectors[: self.shape[0], :, : self.shape[2]].reshape(len(self._lengths), -1)

    def solve(self, columns: np.ndarray) -> np.ndarray:
        return np.asarray(lapack.dgbtrs(self._factors, self._half, self._half, columns, self._pivots)[0])

    def filtered(self, values: np.ndarray) -> np.ndarray:
        """Entry [filter, function], from the values of all functions of the whole system."""
        fades = filters(self.shape[0] + 1)[:, 2:]
        return np.asarray(np.repeat(fades, self.shape[1] * self.shape[2], axis=1) * self.cut(values).T)

    def longest(self) -> tuple[float, float]:
        """The order of the longest mean time from any state, and the relative error of rounding.

        The slowest decay is what remains of far larger rates, and has their absolute error.
        """
        times = self.solve(self.cut(self.system.shares.sum(axis=-1)))[:, 0]
        return float(np.linalg.norm(times)), 1e-14 + 1.5e-16 * float(np.linalg.norm(self._lengths * times))
