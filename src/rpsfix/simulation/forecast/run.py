"""A whole run of any game. A few coarse trial runs find where it goes, and diffusions how long it stays."""

import numpy as np

from rpsfix.model.parameters import Parameters
from rpsfix.model.population import initial_size, possible_starts
from rpsfix.model.rates import fitness_matrix
from rpsfix.simulation.forecast.centre import centre_events, centre_of
from rpsfix.simulation.forecast.edge import edge_events
from rpsfix.simulation.forecast.setting import LEAST_FITNESS, Setting, setting_of

_TRIALS = 96


def expected_events(parameters: Parameters) -> float:
    setting, fitness = setting_of(parameters), fitness_matrix(parameters)
    starts = np.array(possible_starts(parameters)) / initial_size(parameters)
    shares = np.tile(starts, (_TRIALS // len(starts), 1))
    events = 0.0
    if shares.all():
        events, shares = _stage_one(parameters, setting, fitness, shares)
    for pair in ([0, 1], [1, 2], [2, 0]):
        on_edge = shares[:, pair][shares[:, pair].all(axis=1)]
        if len(on_edge):
            first = on_edge[:, 0] / on_edge.sum(axis=1)
            events += edge_events(setting, fitness[pair][:, pair], first).sum() / _TRIALS
    return float(events)


def _stage_one(
    parameters: Parameters, setting: Setting, fitness: np.ndarray, shares: np.ndarray
) -> tuple[float, np.ndarray]:
    """Its mean number of events, and the shares with which each trial ends."""
    generator, centre = np.random.default_rng(0), centre_of(fitness)
    # Around a centre the diffusion can take over early, and at once in a cycle that starts in the middle.
    steps = 300 if centre is None else 30 if parameters.payoff or parameters.initial else 0
    events, shares = _trials(setting, fitness, shares, generator, steps)
    (inside,) = np.nonzero(shares.all(axis=1))
    if len(inside) == 0:
        return events, shares
    lost = shares[inside].argmin(axis=1)
    if centre is None:
        # What selection has not ended by now is left to drift, with the times of Littler (1975).
        x = shares[inside]
        mean, rest = max(((x @ fitness) * x).sum(axis=1).mean(), LEAST_FITNESS), np.maximum(1 - x, 1e-300)
        durations = setting.sizes(mean) / mean * (rest * np.log(rest) - x * np.log(x)).sum()
        events += setting.shares @ (durations * setting.event_rates(mean, 0.5))[:, 0] / _TRIALS
    else:
        events += centre_events(setting, fitness, centre, shares[inside]).sum() / _TRIALS
        heights = np.maximum(centre.barriers, 0) * setting.sizes(centre.fitness).min()
        chances = np.exp(heights.min() - heights)
        lost = generator.choice(3, len(inside), p=chances / chances.sum())
    shares[inside, lost] = 0
    return events, shares


def _trials(
    setting: Setting, fitness: np.ndarray, shares: np.ndarray, generator: np.random.Generator, steps: int
) -> tuple[float, np.ndarray]:
    """Wright-Fisher steps with the model's drift and noise, each worth many events, while three coexist."""
    typical = max(((shares @ fitness) * shares).sum(axis=1).mean(), fitness.mean(), LEAST_FITNESS)
    state = generator.choice(2, _TRIALS, p=setting.shares)
    sizes = setting.sizes(typical)[:, 0]
    duration = min(sizes.max() / typical / 60, 0.5 / max(np.ptp(fitness, axis=0).max(), 1e-300))
    switching = -np.expm1(-sum(setting.leaving) * duration)
    # Over a step with many switches, the noise is that of the harmonic mean.
    noises = 1 / sizes + (setting.shares @ (1 / sizes) - 1 / sizes) * switching**2
    samples = np.clip(1 / (2 * typical * duration * noises), 3, 1e15).astype(int)
    rates = setting.event_rates(typical, 0.5)[:, 0]

    def grown(x: np.ndarray, at: np.ndarray, time: float) -> np.ndarray:
        x = x * np.exp(time * at @ (fitness - fitness[0]).T)
        return np.asarray(x / x.sum(axis=1, keepdims=True))

    events, shares = 0.0, shares.copy()
    for _ in range(steps):
        (inside,) = np.nonzero(shares.all(axis=1))
        if len(inside) == 0:
            break
        x, sample = shares[inside], samples[state[inside]]
        counts = generator.multinomial(sample, grown(x, grown(x, x, duration / 2), duration))
        shares[inside] = counts / sample[:, None]
        events += duration * rates[state[inside]].sum() / _TRIALS
        redrawn = generator.random(_TRIALS) < switching
        state = np.where(redrawn, generator.random(_TRIALS) < setting.shares[1], state)
    return events, shares
