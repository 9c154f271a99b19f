"""The environment: a number of states, and how it moves between them."""

import math
from dataclasses import dataclass

from rpsfix.errors import InputError
from rpsfix.model.parameters import Matrix, Named, Parameters
from rpsfix.model.switching import switching_of


@dataclass(frozen=True)
class Environment:
    """Each field has one entry for each state. A constant environment has a single state."""

    capacities: tuple[float, ...]
    """NaN if the model has no K."""
    transitions: Matrix
    """The rate from the state of a row to that of a column. The diagonal is 0."""
    shares: tuple[float, ...]
    """The fraction of time spent in each state, in the long run."""
    first: tuple[float, ...]
    """The probability of each state at t = 0."""
    phase_lengths: tuple[float, ...] | None = None
    """How long a periodic environment, which has two states, stays in each."""
    starts_in_phase: bool = False
    """The first state has its whole phase ahead, and not a random part of it."""

    def __len__(self) -> int:
        return len(self.capacities)

    @property
    def leaving_rates(self) -> tuple[float, ...]:
        return tuple(map(sum, self.transitions))

    @property
    def longest_stays(self) -> tuple[float, ...]:
        return self.phase_lengths or (math.inf,) * len(self)


def states_in(named: Named | None) -> int:
    return max(map(len, (named or {}).values()), default=0)


def environment_of(parameters: Parameters) -> Environment:
    switching, named, chosen = switching_of(parameters), parameters.environment, parameters.first_state
    changes = switching.gamma or switching.nu or switching.period or parameters.transitions or chosen
    states = states_in(named) or (2 if changes else 1)
    K = parameters.K or math.nan
    capacities = (named or Named()).get("K") or (switching.capacities if switching.gamma else (K,) * states)
    if states == 1:
        return Environment(capacities, ((0.0,),), (1.0,), (1.0,))
    first = tuple(float(state + 1 == chosen) for state in range(states))
    if parameters.transitions:
        shares = _long_run_shares(parameters.transitions, first)
        return Environment(capacities, parameters.transitions, shares, first if chosen else shares)
    (up, down), phases = switching.leaving_rates, switching.phase_lengths if switching.period else None
    shares = first if chosen and not (switching.nu or phases) else switching.shares
    first = first if chosen else shares
    return Environment(capacities, ((0.0, up), (down, 0.0)), shares, first, phases, bool(chosen))


def _long_run_shares(transitions: Matrix, first: tuple[float, ...]) -> tuple[float, ...]:
    """By taking out one state after another (Grassmann, Taksar and Heyman), in which nothing is subtracted.

    One state of each closed group is left. With several groups, `first` decides among them.
    """
    rates, arriving = [list(row) for row in transitions], list(first)
    left, removed = list(range(len(rates))), []
    for state in range(len(rates)):
        others = [other for other in left if other != state]
        if leaving := math.fsum(rates[state][other] for other in others):
            for other in others:
                chance = rates[state][other] / leaving
                arriving[other] += arriving[state] * chance
                for origin in others:
                    rates[origin][other] += rates[origin][state] * chance
            removed.append((state, {origin: rates[origin][state] / leaving for origin in others}))
            left = others
    if len(left) > 1 and not any(first):
        cause = f"in transitions, states {left[0] + 1} and {left[1] + 1} never lead to each other"
        raise InputError("first_state", f"is required: {cause}, so the stationary law is not unique")

    shares = [0.0] * len(rates)
    for kept in left:
        times = {other: float(other == kept) for other in left}
        for state, visits in reversed(removed):
            times[state] = math.fsum(times[origin] * ratio for origin, ratio in visits.items())
        for state, time in times.items():
            shares[state] += (arriving[kept] if len(left) > 1 else 1) * time / math.fsum(times.values())
    return tuple(shares)
