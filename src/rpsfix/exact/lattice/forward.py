"""Probabilities and mean times from one start.

The mean times spent in the interior states solve one linear system. They give the flux onto the
edges, which is the source of a system on each edge. Every observable is a sum over these solutions.
"""

from dataclasses import dataclass, field

import numpy as np

from rpsfix.exact.lattice.chain import EDGES, INTERIOR
from rpsfix.exact.lattice.stages import Chain, Present
from rpsfix.results.types import ExactResult

Arrivals = list[tuple[np.ndarray, np.ndarray, np.ndarray]]

_SMALLEST = 1e-290  # nearer to underflow, a probability loses its digits
_DIGITS_NEEDED = 1e3  # a value is given on a condition that is this much likelier than the error


@dataclass
class _Sums:
    """What the faces add up to. Pairs are for Stages 1 and 2, and triples for species or edges."""

    durations: np.ndarray = field(default_factory=lambda: np.zeros(2))
    switches: np.ndarray = field(default_factory=lambda: np.zeros(2))
    at_cutoff: np.ndarray = field(default_factory=lambda: np.zeros(2))
    survival: np.ndarray = field(default_factory=lambda: np.zeros(3))
    predator_wins: np.ndarray = field(default_factory=lambda: np.zeros(3))
    predator_share: np.ndarray = field(default_factory=lambda: np.zeros(3))
    fixation: np.ndarray = field(default_factory=lambda: np.zeros(3))
    time_if_won: np.ndarray = field(default_factory=lambda: np.zeros(3))
    longest_stage2: float = 0.0
    iteration_error: float = 0.0

    def add_times(self, chain: Chain, present: Present, times: np.ndarray) -> None:
        face, stage = chain.faces[present], int(present != INTERIOR)
        self.durations[stage] += times.sum()
        self.switches[stage] += face.by_level(times).sum(axis=0) @ face.levels.leaving_rates
        self.at_cutoff[stage] += chain.share_at_cutoff(present, times) * times.sum()


def solve_forward(chain: Chain) -> tuple[ExactResult, Arrivals]:
    sums, no_one = _Sums(), np.zeros(0, int)
    arrivals: Arrivals = [(no_one, no_one, np.zeros(0))] * 3
    for corner in chain.corners:
        sums.fixation[corner] = chain.faces[corner].start().sum()
    if chain.has_interior:
        times, ages = _stage1(chain, sums)
    for edge in chain.edges:
        face = chain.faces[edge]
        arriving, delays = face.start(), np.zeros(len(face))
        if chain.has_interior:
            flow = chain.flows[INTERIOR][edge]
            arriving, delays = arriving + np.maximum(times @ flow, 0), ages @ flow * sums.durations[0]
        _stage2(chain, edge, arriving, delays, sums)
        predators, prey = (face.counts[:, species] for species in edge)
        probabilities = face.by_level(arriving).sum(axis=1)
        sums.predator_share[edge[0]] = probabilities @ (predators / (predators + prey))
        reached = probabilities > 0
        arrivals[EDGES.index(edge)] = predators[reached], prey[reached], probabilities[reached]
    return _result(chain, sums), arrivals


def _stage1(chain: Chain, sums: _Sums) -> tuple[np.ndarray, np.ndarray]:
    """The mean time in each state; and the same with each moment weighted by the time so far, over T1."""
    solver = chain.solver(INTERIOR)
    (times,), _ = solver.solve([chain.faces[INTERIOR].start()])
    (ages,), _ = solver.solve([times / (times.sum() or 1)])
    sums.add_times(chain, INTERIOR, times)
    sums.iteration_error = solver.error
    return times, ages


def _stage2(chain: Chain, edge: Present, arriving: np.ndarray, delays: np.ndarray, sums: _Sums) -> None:
    """`delays` are the probabilities of `arriving`, each times the mean time at which that happens."""
    rewards = [*chain.winning_rates(edge), np.ones(len(arriving))]
    (times,), (*chances, time_left) = chain.solver(edge).solve([arriving], rewards)
    sums.add_times(chain, edge, times)
    sums.longest_stage2 = max(sums.longest_stage2, time_left.max())
    sums.survival[edge[0]], sums.predator_wins[edge[0]] = arriving.sum(), arriving @ chances[0]
    for species, chance in zip(edge, chances, strict=True):
        sums.fixation[species] += arriving @ chance
        sums.time_if_won[species] += (delays + times) @ chance


def _result(chain: Chain, sums: _Sums) -> ExactResult:
    parameters, (T1, T2) = chain.parameters, sums.durations.tolist()
    # Elimination is accurate entry by entry, but an iterative solution says nothing below its error.
    floor = max(_DIGITS_NEEDED * sums.iteration_error, _SMALLEST)

    def given(totals: np.ndarray, chances: np.ndarray, most: float = 1.0) -> tuple[float | None, ...]:
        pairs = zip(totals.tolist(), chances.tolist(), strict=True)
        return tuple(min(total / chance, most) if chance > floor else None for total, chance in pairs)

    residual = max(sums.iteration_error, abs(sums.fixation.sum() - 1))
    # What Stage 1 misplaces may land where Stage 2 lasts longest.
    misplaced = sums.iteration_error * sums.longest_stage2 / T2 if T2 else 0.0
    # Stopping births changes the drift by about the share of time at the cut-off, for each of N steps.
    cut_off = chain.cutoff * np.max(sums.at_cutoff / np.where(sums.durations > 0, sums.durations, 1))
    species, edges = parameters.species_count, 3 if parameters.species_count == 3 else 0
    interior = chain.faces[INTERIOR]
    return ExactResult(
        survival=tuple(np.minimum(sums.survival, 1).tolist()[:edges]),
        absorption=given(sums.predator_wins, sums.survival)[:edges],
        fixation=tuple(np.minimum(sums.fixation, 1).tolist()[:species]),
        mu=given(sums.predator_share, sums.survival)[:edges],
        T1=T1,
        T2=T2,
        TF=T1 + T2,
        TF_given_winner=given(sums.time_if_won, sums.fixation, np.inf)[:species],
        switches=tuple(sums.switches.tolist()),
        parameters=parameters,
        states=len(interior) if species == 3 else 0,
        residual=float(residual),
        cutoff=None if interior.fixed_size else chain.cutoff,
        cutoff_weight=float(sums.at_cutoff.sum()) / (T1 + T2) if T1 + T2 > 0 else 0.0,
        error=float(np.max([residual, misplaced]) + cut_off + chain.rounding()),
        method="lattice",
    )
