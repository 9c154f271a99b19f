"""Rough cost of a run, to size shards, request resources and warn of long studies. No result uses it."""

import math

import numpy as np

from rpsfix.model.environment import environment_of
from rpsfix.model.parameters import CHEMICAL, MORAN, Parameters, weights_of
from rpsfix.model.population import initial_size
from rpsfix.simulation.precision import precision_of

# Events a second on one core, between the slowest and the fastest processor of docs/performance.md.
_NARROW_SPEED, _WIDE_SPEED, _PERIODIC_SPEED = 5e8, 2.5e8, 1e8
_SECONDS_PER_RECORD = 1e-6


def events_per_run(parameters: Parameters) -> float:
    if parameters.model == CHEMICAL:
        return parameters.K * (1 + 0.16 * parameters.K * _evenness(parameters) ** 3)
    if parameters.model == MORAN:
        return 0.5 * parameters.K * _duration(parameters, parameters.K)
    environment = environment_of(parameters)
    states = list(zip(environment.shares, environment.capacities, strict=True))
    harmonic, mean = environment.harmonic_mean, sum(share * K for share, K in states)
    switch_rate = 2 / parameters.period if parameters.period else parameters.nu * (1 - parameters.delta**2)
    size = harmonic + (mean - harmonic) / (1 + 2 * switch_rate)
    mixed = (2 * size + switch_rate) * _duration(parameters, harmonic)
    frozen = sum(share * (2 * K + switch_rate) * _duration(parameters, K) for share, K in states)
    # A run that would outlast many switches at K+ feels the mixture instead.
    frozen_weight = 1 / (1 + switch_rate * _duration(parameters, environment.abundant))
    return frozen_weight * frozen + (1 - frozen_weight) * mixed + initial_size(parameters)


def seconds_per_run(parameters: Parameters) -> float:
    narrow = precision_of(parameters) is np.float32
    speed = _PERIODIC_SPEED if parameters.period else _NARROW_SPEED if narrow else _WIDE_SPEED
    return events_per_run(parameters) / speed + _SECONDS_PER_RECORD


def _evenness(parameters: Parameters) -> float:
    """1 for equal weights, and less the nearer the fixed point lies to an edge."""
    return 27 * math.prod(weights_of(parameters)) if parameters.payoff is None else 1.0


def _duration(parameters: Parameters, K: float) -> float:
    """A fit to TF, which is 0.29 K + 0.52 K without selection."""
    sK = parameters.s * K + 1e-9
    # For epsilon < 0 the fixed point attracts, and the time to escape it grows exponentially.
    barrier = min(max(0.0, -parameters.epsilon) * sK / 100 * _evenness(parameters) ** 2.5, 60)
    stage1 = 0.29 * K * (0.45 + 0.55 / (1 + sK / 100)) * math.exp(barrier) / (1 + barrier / 4)
    stage2 = 0.52 * K * math.log1p(sK / 16) / (sK / 16)
    return stage1 + stage2
