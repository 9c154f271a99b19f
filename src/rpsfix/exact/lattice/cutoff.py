"""The largest size that is kept. Births stop there, so no probability is lost.

The size is first guessed from the rates at a few compositions. The solver then measures the effect.
"""

import functools
import itertools
import math

import numpy as np

from rpsfix.model.process import Process

_PARTS = {2: 16, 3: 6}  # into which the shares are divided, by the number of species
_HUGE = 10**8
_IGNORED_SHARE = 1e-30


def first_cutoff(process: Process, tolerance: float, peak: float | None = None) -> int:
    """Where the law of N has fallen far below the tolerance, beyond its `peak`."""
    if process.fixed_size:
        return process.initial_size
    size = max(process.initial_size, int(process.peak if peak is None else peak), 3)
    return further(process, size, min(tolerance, 1e-3) * (1e-3 if process.game else 1e-7))


@functools.lru_cache(maxsize=64)
def further(process: Process, size: int, fall: float) -> int:
    """The size that is rarer than this one by the factor `fall`, but not much more than twice as large."""
    sizes = np.arange(size + 1, size + min(size, 200 * math.isqrt(size)) + 61)
    if process.game:
        odds = process.peak / sizes
    else:
        births, deaths = (rates.sum(axis=0) for rates in _scan(process, sizes))
        with np.errstate(all="ignore"):
            odds = np.where(births > 0, births / deaths, 0).max(axis=(1, 2))
    weights = np.cumsum(np.log(np.clip(odds, 1e-300, 1e300)))
    rare = weights - np.maximum.accumulate(np.maximum(weights, 0)) <= math.log(fall)
    return int(sizes[rare.argmax() if rare.any() else -1])


@functools.lru_cache(maxsize=64)
def usual_size(process: Process, limit: int) -> float:
    """`process.peak`; or, if that is beyond the limit, less where the population will not get that far."""
    first = process.initial_size
    if process.peak <= limit or process.fixed_size or first > limit or (process.game and not process.until):
        return process.peak
    sizes = np.arange(max(first, process.species), limit + 1)
    barren = ~_scan(process, sizes)[0].any(axis=(0, 2, 3))
    if barren.any():
        return float(sizes[barren.argmax()])
    sizes = np.geomspace(max(first, process.species), _HUGE, 300).round().astype(int)
    births, deaths = _scan(process, sizes)
    growth = (births - deaths) @ np.array(process.environment.shares)
    if process.until is not None:
        fastest = growth.sum(axis=0).max(axis=1)[:-1]
        with np.errstate(all="ignore"):
            late = np.cumsum(np.where(fastest > 0, np.diff(sizes) / fastest, np.inf)) > process.until
        return float(sizes[late.argmax() + 1]) if late.any() else process.peak
    # Growth ends in fixation, unless a second species holds out.
    lasting = (growth[:, -1] >= 0).T & (_compositions(process, sizes[-1:])[0] > 0)
    runs_away = ((lasting.sum(axis=1) > 1) & (growth[:, -1].sum(axis=0) > 0)).any()
    return process.peak if runs_away or math.isfinite(process.peak) else float(first)


def cutoff_error(process: Process, cutoff: int, share: float, births: float) -> float:
    """The effect of the cut-off, from the `share` of time spent there and the mean `births` stopped.

    In a game, stopping births changes the drift by about that share, for each of N steps. Other rates
    may do anything further out, so there each birth that is stopped counts as a run that goes astray.
    """
    return cutoff * share if process.game else max(cutoff * share, min(births, share / _IGNORED_SHARE))


def _scan(process: Process, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rates of births and of deaths: by species, size, composition and state of the environment."""
    counts = _compositions(process, sizes)
    by_level = [process.rates(counts.reshape(-1, 3), level) for level in range(len(process.environment))]
    rates = np.stack(by_level, axis=-1).reshape(6, *counts.shape[:2], -1)
    rates[:, np.isnan(rates).any(axis=0)] = 0  # no run goes on from there
    return rates[:3], rates[3:]


def _compositions(process: Process, sizes: np.ndarray) -> np.ndarray:
    """For each size, counts from all over the face on which the process starts."""
    present = process.present if process.present.sum() > 1 else np.arange(3) < process.species
    species, counts = int(present.sum()), []
    for parts in itertools.product(range(_PARTS[species] + 1), repeat=species):
        if sum(parts) == _PARTS[species]:
            counts.append(np.zeros((len(sizes), 3), int))
            ends = (sizes[:, None] - species) * np.cumsum(parts) // _PARTS[species]
            counts[-1][:, present] = 1 + np.diff(ends, prepend=0)
    return np.stack(counts, axis=1)
