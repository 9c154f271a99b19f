"""Rough costs on one core, to size shards, request resources and warn of long jobs. No result uses them."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.simulation.pilots import pilot, pilot_paths
from rpsfix.simulation.precision import precision_of

# Events a second on a typical processor; docs/performance.md has measured ones.
_NARROW_SPEED, _WIDE_SPEED, _PERIODIC_SPEED, _REFERENCE_SPEED = 5e8, 2.5e8, 1e8, 2e7
_SAMPLING_SLOWDOWN = 2.5
_SECONDS_PER_RECORD, _SECONDS_PER_ROW = 1e-6, 1e-7
_LANES, _MOST_PILOTS = 16, 64


def total(points: Sequence[Parameters], cost: Callable[[Parameters], float]) -> float:
    """The sum over `points`. Of very many, the first, the last and a scattered sample stand for all."""
    count = len(points)
    if count > _MOST_PILOTS:
        # Multiples of the golden ratio do not fall in step with the rows of a grid.
        places = (int(count * (k * 0.618034 % 1)) for k in range(_MOST_PILOTS - 1))
        points = [*(points[place] for place in places), points[-1]]
    return sum(map(cost, points)) * count / max(len(points), 1)


def events_per_run(parameters: Parameters) -> float:
    return pilot(parameters).events


def is_open_ended(parameters: Parameters, times: Sequence[float] | None = None) -> bool:
    """Whether the costs of the point's runs, or of its paths through `times`, are only lower bounds."""
    return (pilot_paths(parameters, max(times)) if times else pilot(parameters)).open_ended


def ensemble_seconds(parameters: Parameters, runs: int, sampled_times: bool = False) -> float:
    per_run = (
        pilot(parameters, sampled_times).events / _speed(parameters, sampled_times) + _SECONDS_PER_RECORD
    )
    return _with_idle_lanes(runs) * per_run


def path_seconds(parameters: Parameters) -> float:
    """For one sample path to fixation, on the reference simulator."""
    return events_per_run(parameters) / _REFERENCE_SPEED


def grid_seconds(parameters: Parameters, runs: int, times: Sequence[float]) -> float:
    events = _with_idle_lanes(runs) * pilot_paths(parameters, max(times)).events
    return events / _speed(parameters, True) + runs * (_SECONDS_PER_RECORD + len(times) * _SECONDS_PER_ROW)


def _speed(parameters: Parameters, sampled_times: bool) -> float:
    if process_of(parameters).environment.phase_lengths:
        return _PERIODIC_SPEED
    speed = _NARROW_SPEED if precision_of(parameters) is np.float32 else _WIDE_SPEED
    return speed / _SAMPLING_SLOWDOWN if sampled_times or parameters.until else speed


def _with_idle_lanes(runs: int) -> float:
    """The runs that could have been done in the same time, had no lane waited for the last ones."""
    return runs + (_LANES - 1) * (1 + math.log(min(runs, _LANES)) / 2)
