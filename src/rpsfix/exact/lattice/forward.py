"""Probabilities and mean times from one start.

The mean times spent in the interior states solve one linear system. They give the flux onto the
edges, which is the source of a system on each edge. Every observable is a sum over these solutions.
"""

from dataclasses import replace

import numpy as np

from rpsfix.exact.lattice.chain import DIGITS_NEEDED, SMALLEST, Chain, Quality
from rpsfix.exact.lattice.faces import INTERIOR, Face, Present
from rpsfix.exact.lattice.logarithms import as_floats
from rpsfix.exact.terms import EDGES, Arrivals
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult, Maybe


class _Sums:
    """What the faces add up to. Pairs are for Stages 1 and 2, and triples for species or edges."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.durations, self.switches, self.at_cutoff = (chain.numbers(np.zeros(2)) for _ in range(3))
        self.survival, self.predator_wins, self.predator_share, self.fixation, self.time_if_won = (
            chain.numbers(np.zeros(3)) for _ in range(5)
        )
        self.cut_off = self.longest_stage2 = self.iteration_error = 0.0

    def add_times(self, present: Present, times: np.ndarray) -> None:
        face, stage = self.chain.faces[present], int(present != INTERIOR)
        share, error = self.chain.at_cutoff(present, times)
        self.durations[stage] += times.sum()
        leaving = np.array(face.process.environment.leaving_rates)
        self.switches[stage] += (face.by_level(times) * leaving).sum()
        if leaving.any():  # most switches may come from a state of the environment that is rare
            weighted = face.by_level(times) * (leaving / leaving.max())
            error = max(error, self.chain.at_cutoff(present, weighted.ravel())[1])
        self.at_cutoff[stage] += times.sum() * share
        self.cut_off = max(self.cut_off, error)


def solve_forward(chain: Chain, parameters: Parameters) -> tuple[tuple[ExactResult, Arrivals], Quality]:
    starts, sums, no_one = chain.begin(Face.start), _Sums(chain), np.zeros(0, int)
    arrivals: Arrivals = [(no_one, no_one, np.zeros(0))] * 3
    for corner in chain.corners:
        sums.fixation[corner] = chain.faces[corner].start().sum()
    if chain.has_interior:
        times, ages = _stage1(chain, starts[INTERIOR], sums)
    for edge in chain.edges:
        face = chain.faces[edge]
        arriving, delays = chain.numbers(starts[edge]), chain.numbers(np.zeros(len(face)))
        if chain.has_interior:
            flow = chain.links[INTERIOR].flows[edge]
            arriving, delays = arriving + flow.arrivals(times), flow.arrivals(ages) * sums.durations[0]
        _stage2(chain, edge, arriving, delays, sums)
        by_site = face.by_level(arriving).sum(axis=1)
        sums.predator_share[edge[0]] = (by_site * (face.counts[:, edge[0]] / face.sizes)).sum()
        reached = np.flatnonzero(probabilities := as_floats(by_site))
        predators, prey = (face.counts[reached, species] for species in edge)
        arrivals[EDGES.index(edge)] = predators, prey, probabilities[reached]
    result, quality = _result(chain, sums, parameters)
    return (result, arrivals), quality


def _stage1(chain: Chain, start: np.ndarray, sums: _Sums) -> tuple[np.ndarray, np.ndarray]:
    """The mean time in each state; and the same with each moment weighted by the time so far, over T1."""
    solver = chain.solver(INTERIOR)
    (times,), _ = chain.solve(solver, [start], [])
    (ages,), _ = chain.solve(solver, [times / times.sum() if as_floats(times).any() else times], [])
    sums.add_times(INTERIOR, times)
    sums.iteration_error = solver.error
    return times, ages


def _stage2(chain: Chain, edge: Present, arriving: np.ndarray, delays: np.ndarray, sums: _Sums) -> None:
    """`delays` are the probabilities of `arriving`, each times the mean time at which that happens."""
    rewards = chain.winning_rates(edge) + ([np.ones(len(arriving))] if sums.iteration_error else [])
    (times,), (predator_wins, prey_wins, *time_left) = chain.solve(chain.solver(edge), [arriving], rewards)
    sums.add_times(edge, times)
    sums.longest_stage2 = max([sums.longest_stage2, *(as_floats(left).max() for left in time_left)])
    sums.survival[edge[0]], sums.predator_wins[edge[0]] = arriving.sum(), (arriving * predator_wins).sum()
    for species, chance in zip(edge, (predator_wins, prey_wins), strict=True):
        wins = (arriving * chance).sum()
        sums.fixation[species] += wins
        sums.time_if_won[species] += ((delays + times) * chance).sum()
        # A quick winner can spend more of its time at the cut-off than the mean does.
        sums.cut_off = max(sums.cut_off, float(as_floats(wins)) * chain.at_cutoff(edge, times * chance)[1])


def _result(chain: Chain, sums: _Sums, parameters: Parameters) -> tuple[ExactResult, Quality]:
    (T1, T2), slip = as_floats(sums.durations), sums.iteration_error
    survival, fixation = (np.minimum(as_floats(chances), 1) for chances in (sums.survival, sums.fixation))
    # Elimination is accurate entry by entry, but an iterative solution says nothing below its error.
    floor = max(DIGITS_NEEDED * slip, 1e10 * SMALLEST)

    def given(totals: np.ndarray, chances: np.ndarray) -> np.ndarray:
        return np.where(as_floats(chances) > floor, as_floats(totals / chances), np.nan)

    residual = max(slip, abs(as_floats(sums.fixation).sum() - 1))
    errors, if_won = [residual, 2 * slip], given(sums.time_if_won, sums.fixation)
    switches = as_floats(sums.switches).copy()
    if slip:
        # What Stage 1 misplaces may land where Stage 2 lasts longest, or where switching is fastest.
        misplaced = slip * np.array([T1, sums.longest_stage2])
        errors.append(misplaced[1] / T2 if T2 else 0.0)
        for values, needed in (
            (if_won, slip + (misplaced @ (2, 1)) / if_won),
            (switches, misplaced * max(chain.process.environment.leaving_rates) / switches),
        ):
            values[needed > chain.tolerance / 2] = np.nan
            errors += needed[needed <= chain.tolerance / 2].tolist()

    species, edges = chain.process.species, 3 if chain.process.species == 3 else 0
    winners = sorted({member for edge in chain.edges for member in edge})
    rarest = min([1.0, *fixation[winners], *(survival[edge[0]] for edge in chain.edges)])
    least_time = as_floats(sums.time_if_won)[winners].min(initial=np.inf)
    conditional = [as_floats(sums.predator_wins), as_floats(sums.predator_share), fixation * np.log(if_won)]
    values = np.concatenate([survival, fixation, *conditional, np.log([T1, T2, *switches])])
    quality = chain.judge(np.max(errors), sums.cut_off, np.nan_to_num(values))._replace(
        rarest=0.0 if np.isnan([*if_won[winners], *switches]).any() else rarest,
        underflow=chain.underflows(rarest) or chain.underflows(least_time, 2) or not T1 + T2 < 1 / SMALLEST,
    )
    result = replace(
        chain.blank_result(parameters),
        survival=_resolved(survival[:edges]),
        absorption=_held(np.minimum(given(sums.predator_wins, sums.survival), 1)[:edges]),
        fixation=_resolved(fixation[:species]),
        mu=_held(np.minimum(given(sums.predator_share, sums.survival), 1)[:edges]),
        **dict(zip(("T1", "T2", "TF"), _held(np.array([T1, T2, T1 + T2])), strict=True)),  # type: ignore[arg-type]
        TF_given_winner=_held(if_won[:species]),
        switches=_held(switches),
        residual=float(residual),
        cutoff_weight=float(as_floats(sums.at_cutoff.sum() / sums.durations.sum())) if T1 + T2 > 0 else 0.0,
        error=quality.error,
    )
    return result, quality


def _resolved(probabilities: np.ndarray) -> tuple[float, ...]:
    return tuple((probabilities * (probabilities > SMALLEST)).tolist())


def _held(values: np.ndarray) -> tuple[Maybe, ...]:
    return tuple(value if np.isfinite(value) else None for value in values.tolist())
