"""Rough costs on one core, to size shards, request resources and warn of long jobs. No result uses them."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from rpsfix.model.parameters import BIRTH_DEATH, CHEMICAL, MORAN, Parameters, weights_of
from rpsfix.model.population import initial_size
from rpsfix.model.process import process_of
from rpsfix.model.switching import switching_of
from rpsfix.simulation.forecast.line import LONGEST
from rpsfix.simulation.forecast.run import expected_events
from rpsfix.simulation.forecast.setting import setting_of
from rpsfix.simulation.precision import precision_of

# Events a second on a typical processor; docs/performance.md has measured ones.
_NARROW_SPEED, _WIDE_SPEED, _PERIODIC_SPEED, _REFERENCE_SPEED = 5e8, 2.5e8, 1e8, 2e7
_SAMPLING_SLOWDOWN = 2.5
_SECONDS_PER_RECORD, _SECONDS_PER_ROW = 1e-6, 1e-7


@functools.lru_cache(maxsize=10_000)
def events_per_run(parameters: Parameters) -> float:
    if parameters.model == CHEMICAL:
        return parameters.K * (1 + 0.16 * parameters.K * (27 * math.prod(weights_of(parameters))) ** 3)
    events = _fitted_events(parameters) if _is_a_weak_cycle(parameters) else expected_events(parameters)
    return min(events, LONGEST) + (initial_size(parameters) if parameters.model == BIRTH_DEATH else 0)


def seconds_per_run(parameters: Parameters, sampled_times: bool = False) -> float:
    """For each run of a large ensemble."""
    return events_per_run(parameters) / _speed(parameters, sampled_times) + _SECONDS_PER_RECORD


def ensemble_seconds(parameters: Parameters, runs: int, sampled_times: bool = False) -> float:
    return _with_idle_lanes(parameters, runs) * seconds_per_run(parameters, sampled_times)


def path_seconds(parameters: Parameters) -> float:
    """For one sample path to fixation, on the reference simulator."""
    return events_per_run(parameters) / _REFERENCE_SPEED


def grid_seconds(parameters: Parameters, runs: int, times: Sequence[float]) -> float:
    setting, mean_fitness = (
        setting_of(parameters),
        process_of(parameters).game.largest_mean_fitness(parameters.species_count),
    )
    events = max(times) * float(setting.shares @ setting.event_rates(mean_fitness, 0.5)[:, 0])
    if setting.fixed_size:
        events = min(events, events_per_run(parameters))  # nothing happens after fixation
    simulating = _with_idle_lanes(parameters, runs) * events / _speed(parameters, sampled_times=True)
    return simulating + runs * (_SECONDS_PER_RECORD + len(times) * _SECONDS_PER_ROW)


def _speed(parameters: Parameters, sampled_times: bool) -> float:
    if parameters.period is not None:
        return _PERIODIC_SPEED
    speed = _NARROW_SPEED if precision_of(parameters) is np.float32 else _WIDE_SPEED
    return speed / _SAMPLING_SLOWDOWN if sampled_times else speed


def _with_idle_lanes(parameters: Parameters, runs: int) -> float:
    """The runs that could have been done in the same time, had no lane waited for the last ones."""
    lanes = 16 if precision_of(parameters) is np.float32 else 8
    return runs + (lanes - 1) * (1 + math.log(min(runs, lanes)) / 2)


def _is_a_weak_cycle(parameters: Parameters) -> bool:
    """Where a formula is as good as the forecast, and quicker. Most of the paper's points are."""
    strength = parameters.s * switching_of(parameters).abundant
    plain = parameters.payoff is None and parameters.initial is None
    return plain and strength <= 500 and abs(parameters.epsilon) * strength <= 40


def _fitted_events(parameters: Parameters) -> float:
    def duration(K: float) -> float:
        """A fit to TF, which is 0.29 K + 0.52 K without selection."""
        sK = parameters.s * K + 1e-9
        return 0.29 * K * (0.45 + 0.55 / (1 + sK / 100)) + 0.52 * K * math.log1p(sK / 16) / (sK / 16)

    if parameters.model == MORAN:
        return 0.5 * parameters.K * duration(parameters.K)
    environment, setting = switching_of(parameters), setting_of(parameters)
    rates = setting.shares * setting.event_rates(1.0, 1.0)[:, 0]
    mixed = rates.sum() * duration(environment.harmonic_mean)
    frozen = rates @ [duration(K) for K in environment.capacities]
    # A run that would outlast many switches at K+ feels the mixture instead.
    frozen_weight = 1 / (1 + setting.switch_rate * duration(environment.abundant))
    return float(frozen_weight * frozen + (1 - frozen_weight) * mixed)
