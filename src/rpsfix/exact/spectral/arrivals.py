"""The law of the state in which Stage 1 ends, from the forward equation."""

import numpy as np

from rpsfix.exact.spectral.blocks import REACH, Elimination
from rpsfix.exact.spectral.filters import filters
from rpsfix.exact.spectral.polynomials import edge_modes
from rpsfix.exact.spectral.problem import Problem
from rpsfix.exact.spectral.projection import share_the_constant, size_nodes
from rpsfix.exact.spectral.resolution import Resolution
from rpsfix.exact.spectral.sizes import SizePolynomials, presence, sojourn_times
from rpsfix.exact.spectral.stages import Interior, Stages
from rpsfix.exact.terms import EDGES, Arrivals, Report

_STATES_AT_ONCE = 5000


def arrivals_of(problem: Problem, resolution: Resolution, report: Report) -> Arrivals:
    """For each edge, the counts of its two species and their probability, which may be slightly negative."""
    degree, count, _ = resolution
    stages = Stages(problem, count, report)
    stages.prepare(degree + REACH)
    fade = filters(degree)[0 if problem.is_complete(degree) else -1]
    start = [fade[d] * row[:, None] for d, row in enumerate(stages.interior_start(degree), start=3)]
    sojourns = _forward_solve(stages, start)
    on_edges = np.zeros((3, degree, degree + 1, len(stages.one)))
    for d, block in enumerate(sojourns, start=3):
        on_edges[:, 2:d, d] = stages.traces.scatter(d, block.reshape(d - 2, -1))

    sizes, losses = _losses(problem, resolution)
    by_size = on_edges.reshape(3, degree, -1) @ losses.reshape(-1, len(sizes))
    # Dividing by its norm turns a mode into the weights that pick out its coefficient.
    norms = presence(sizes - 1.0, degree - 1)
    by_size = np.divide(by_size, norms, out=np.zeros_like(by_size), where=norms > 1e-14)
    first = np.concatenate([np.arange(1, size - 1) for size in sizes])
    second = np.repeat(sizes - 1, sizes - 2) - first
    ends, parts = np.append(0, np.cumsum(sizes - 2)), []
    for group in np.array_split(np.arange(len(sizes)), min(len(sizes), len(first) // _STATES_AT_ONCE + 1)):
        here = slice(ends[group[0]], ends[group[-1] + 1])
        modes = np.split(edge_modes(first[here], second[here], degree - 1), ends[group[1:]] - here.start, 1)
        parts += [by_size[..., index] @ own for index, own in zip(group, modes, strict=True)]
        report()
    flux = np.hstack(parts) / (first * second)
    if problem.fixed_size:
        return [_replaced(problem, edge, flux[edge]) for edge in range(3)]
    return [(first, second, own) for own in flux]


def _forward_solve(stages: Stages, start: Interior) -> Interior:
    rows, transposed = [stages.row(block + 3) for block in range(len(start) + REACH)], Elimination()
    for here in range(len(start)):
        transposed.add({offset: rows[here + offset][-offset].T for offset in rows[here]})
        stages.report()
    return transposed.solve(start, np.array([len(start)]))


def _losses(problem: Problem, resolution: Resolution) -> tuple[np.ndarray, np.ndarray]:
    """The sizes, and [d, function of the size, size]: its weight there, times the rate of a last death."""
    degree, count, _ = resolution
    if problem.fixed_size:
        return np.array([problem.size]), np.ones(degree + 1)
    sizes, weights = sojourn_times(problem.sizes)
    basis = SizePolynomials(*size_nodes(problem.sizes), degree, count)
    tests = basis.tests_at(np.broadcast_to(sizes, weights.shape), weights)
    kept = (sizes >= 3) & (weights.max(axis=0) > 1e-16)
    losses = tests * sizes / np.array(problem.sizes.capacities)[:, None, None]
    losses = losses[..., kept].reshape(degree + 1, -1, kept.sum())
    share_the_constant(losses, count)
    return sizes[kept].astype(int), losses


def _replaced(problem: Problem, edge: int, sojourn: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """At a fixed size, from the time spent next to an edge: either of its species replaces the last one."""
    (i, j), size = EDGES[edge], problem.size
    lost, counts = 3 - i - j, np.ones((3, size - 2))
    counts[i], counts[j] = np.arange(1, size - 1), np.arange(size - 2, 0, -1)
    flux = (problem.base[:, lost, None] + problem.selection @ counts / size) * counts / size * sojourn
    first = np.arange(1, size)
    return first, size - first, np.append(0, flux[i]) + np.append(flux[j], 0)
