"""P(T > t) and who has won by then, for stiff chains and for very long times alike (see krylov.py)."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import expm

from rpsfix.exact.krylov import arnoldi, first_group
from rpsfix.exact.lattice.chain import Chain, Quality
from rpsfix.exact.lattice.cutoff import cutoff_error
from rpsfix.exact.lattice.faces import INTERIOR, Face
from rpsfix.exact.lattice.reach import most_laws
from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult, Tail

_WIDEST_RATIO, _NARROWEST_RATIO = 20, 2  # of the times that share one space
_STOPS_PER_TIME = 20
_VECTORS_PER_CHECK, _TIMES_CHECKED = 4, 12
_FASTEST = 1e5  # jumps within the time t; see `_evolve`
_ROUNDING = 1e-9

# The columns of what is found for a time: the two tails, and then what has been earned so far.
_T1, _TF, _WON, _STRAYED, _TIME, _TIME_AT_CUTOFF, _BIRTHS_STOPPED, _COLUMNS = 0, 1, slice(2, 5), 5, 6, 7, 8, 9
_PROBABILITIES, _OUTCOMES = slice(_TIME), slice(_TF, _TIME)


def solve_tails(chain: Chain, times: Sequence[float], parameters: Parameters) -> tuple[ExactResult, Quality]:
    """A result in which all is missing that needs the end."""
    starts, species = chain.begin(Face.start, must_end=False), chain.process.species
    start, at_first = np.concatenate([np.zeros(0), *starts.values()]), np.zeros(_COLUMNS)
    at_first[[_T1, _TF]] = np.sum(starts.get(INTERIOR, 0)), start.sum()
    found = dict.fromkeys([0.0, *times], at_first)
    # Nothing has happened yet at 1e-100, and the rate of stopping would overflow before 1e-308.
    waiting = np.unique([time for time in times if time > 1e-100 and start.any()])
    errors, cut_off, share, ratio = [0.0], 0.0, 0.0, _WIDEST_RATIO
    while len(waiting):
        group, middle = first_group(waiting, ratio)
        unit = middle / _STOPS_PER_TIME
        most = most_laws(chain.task, chain.method) // _VECTORS_PER_CHECK * _VECTORS_PER_CHECK
        values, error = _found_at(_Stop(chain, 1 / unit), start, group / unit, chain.tolerance, most)
        if error > max(chain.tolerance, 3 * _ROUNDING) and group[-1] > _NARROWEST_RATIO * group[0]:
            ratio = _NARROWEST_RATIO
            continue
        found |= zip(group, values, strict=True)
        share = float(np.abs(values[:, _TIME_AT_CUTOFF] / values[:, _TIME]).max())
        births = abs(values[-1, _BIRTHS_STOPPED])
        cut_off = max(cut_off, min(births, cutoff_error(chain.process, chain.method.cutoff, share, births)))
        errors, waiting = [*errors, error], waiting[len(group) :]

    table = np.transpose([found[time] for time in times])
    quality = chain.judge(np.max(errors), cut_off, table[_PROBABILITIES].copy())
    quality = quality._replace(strayed=np.abs(table[_STRAYED]).max())
    table[_WON][:species] += [[chain.faces[corner].start().sum()] for corner in chain.corners]
    table[_T1] = np.minimum(table[_T1], table[_TF])
    # Unlike that of the means, this error is absolute. What lies below it becomes 0, as far as there is room.
    chances = np.clip(table[_PROBABILITIES], 0, 1)
    noise = chances * (chances < min(quality.error, (chain.tolerance - quality.error) / 2))
    T1, TF, *won = map(tuple, (chances - noise).tolist())
    result = replace(
        chain.blank_result(parameters),
        tail=Tail(tuple(times), T1, TF, tuple(won[:species])),
        residual=float(quality.strayed),
        cutoff_weight=share,
        error=quality.error + float(noise.max()),
    )
    return result, quality


class _Stop:
    """Maps a law to the law when the process is stopped at this rate. It notes three things of each law."""

    def __init__(self, chain: Chain, rate: float) -> None:
        self._chain, self._rate = chain, rate
        self._solvers = {present: chain.solver(present, rate) for present in chain.transient}
        self._ends = np.cumsum([len(chain.faces[present]) for present in chain.transient])
        self.notes: list[tuple[np.ndarray, np.ndarray, float]] = []
        """What it holds, what it earns until the stop, and its mass."""

    @property
    def error(self) -> float:
        return max(solver.error for solver in self._solvers.values())

    def __call__(self, column: np.ndarray) -> np.ndarray:
        law, (held, earned) = column[:, 0], np.zeros((2, _COLUMNS))
        sources = dict(zip(self._solvers, np.split(law, self._ends[:-1]), strict=True))
        held[[_T1, _TF]] = np.sum(sources.get(INTERIOR, 0)), law.sum()
        scale, stopped = math.sqrt(self._rate), []  # in this unit, neither 1e300 nor 1e-100 is out of range
        for present, solver in self._solvers.items():
            links = self._chain.links[present]
            (times,), _ = solver.solve([sources[present] * scale])
            for lower, flow in links.flows.items():
                if present == INTERIOR:
                    sources[lower] = sources[lower] + flow.arrivals(times) / scale
                else:
                    earned[_WON][lower] += times[flow.origins] @ flow.rates / scale
            stopped.append(times * scale)
            earned[_STRAYED] += times @ links.straying / scale
            earned[_TIME] += stopped[-1].sum()
            earned[_TIME_AT_CUTOFF] += stopped[-1][links.at_cutoff] @ (links.stopped_births > 0)
            earned[_BIRTHS_STOPPED] += times[links.at_cutoff] @ links.stopped_births / scale
        self.notes.append((held, earned, np.abs(law).sum()))
        return np.concatenate(stopped)[:, None]


def _found_at(
    stop: _Stop, start: np.ndarray, times: np.ndarray, tolerance: float, most: int
) -> tuple[np.ndarray, float]:
    """A row of what is found for each time (in mean times between stops), and the probabilities' error."""
    norm = np.linalg.norm(start)

    def evaluate(small: np.ndarray, size: int, at: np.ndarray) -> tuple[np.ndarray, float]:
        """Also the factor by which an error of the stops can grow."""
        now, so_far = norm * np.stack([_evolve(small[:size, :size], time) for time in at], axis=1)
        # A law earns at the rate (1 - generator) × `earned`, whose integral this is.
        weights = so_far - now + norm * np.eye(1, size)
        held, earned, masses = map(np.array, zip(*stop.notes[:size], strict=True))
        return now @ held + weights @ earned, (np.abs(weights) @ masses).max()

    def change_of(versions: list[np.ndarray]) -> float:
        missing = np.abs(versions[-1][:, _OUTCOMES].sum(axis=1) - start.sum()).max()
        return 2 * float(np.ptp(versions, axis=0)[:, _PROBABILITIES].max(initial=missing))

    some = times[np.unique(np.linspace(0, len(times) - 1, _TIMES_CHECKED).astype(int))]
    history, aim = [], max(tolerance / 2, _ROUNDING)
    for size, (_, (small,)) in enumerate(arnoldi(stop, start[:, None], most), start=1):
        if not np.isfinite(small[size, size - 1]) or stop.error == math.inf:
            return np.zeros((len(times), _COLUMNS)), math.inf
        if small[size, size - 1] == 0:  # the space holds all that can happen
            (values, growth), change = evaluate(small, size, times), 0.0
            break
        if size % _VECTORS_PER_CHECK == 0:
            values, growth = evaluate(small, size, some)
            history.append(values)
            change = change_of(history[-3:]) if len(history) >= 3 else math.inf
            if len(some) < len(times) and (change < aim or size == most):
                values, growth = evaluate(small, size, times)
                before, _ = evaluate(small, size - _VECTORS_PER_CHECK, times)
                change = max(change, change_of([before, values]))
            if change < aim:
                break
    return values, float(change + growth * stop.error + _ROUNDING)


def _evolve(stopped: np.ndarray, time: float) -> np.ndarray:
    """The first column of exp(time × generator) and its integral. `stopped` inverts 1 - generator.

    Rates far above 1/time are lost in the rounding of `stopped`, and could come back with either
    sign. So all rates are capped smoothly, and the cap is extrapolated to infinity.
    """
    size = len(stopped)
    identity, exponent, total = np.eye(size), np.zeros((size + 1, size + 1)), np.zeros((2, size))
    exponent[0, size] = time  # a steady source, under which the law adds up to its integral
    for cap, weight in ((_FASTEST, 1 / 3), (2 * _FASTEST, -2), (4 * _FASTEST, 8 / 3)):
        slowed = stopped + time / cap * (identity - stopped)
        exponent[:size, :size] = np.linalg.solve(slowed, time * (stopped - identity))
        total += weight * expm(exponent)[:size, [0, size]].T
    return total
