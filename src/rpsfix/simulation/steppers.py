"""One exact jump of a game in each kind of environment, for many runs at once."""

from typing import NamedTuple

from rpsfix.model.parameters import Parameters
from rpsfix.model.switching import ByState, switching_of
from rpsfix.simulation.compiler import by_class, inlined
from rpsfix.simulation.games import Game, Population, move, weigh
from rpsfix.simulation.lanes import Lanes, where
from rpsfix.simulation.streams import Stream, either_stream, exponential, fine_uniform, uniform


class State(NamedTuple):
    population: Population
    abundant: Lanes  # 1 at K+, 0 at K-
    phase_left: Lanes  # time until a periodic environment switches
    switches: Lanes
    stream: Stream


@inlined
def with_stream(state: State, stream: Stream) -> State:
    return State(state.population, state.abundant, state.phase_left, state.switches, stream)


@inlined
def either_state(mask: Lanes, chosen: State, otherwise: State) -> State:
    """Lane by lane, `chosen if mask else otherwise`."""
    new, old = chosen.population, otherwise.population
    first, first_two = where(mask, new.first, old.first), where(mask, new.first_two, old.first_two)
    return State(
        Population(first, first_two, where(mask, new.size, old.size), old.edge),
        where(mask, chosen.abundant, otherwise.abundant),
        where(mask, chosen.phase_left, otherwise.phase_left),
        where(mask, chosen.switches, otherwise.switches),
        either_stream(mask, chosen.stream, otherwise.stream),
    )


@inlined
def _in_state(values: ByState, abundant: Lanes) -> Lanes:
    return where(abundant > 0.5, values[1], values[0])


@inlined
def _switched(state: State, switch: Lanes) -> tuple[Lanes, Lanes]:
    abundant = where(switch, 1.0 - state.abundant, state.abundant)
    return abundant, where(switch, state.switches + 1.0, state.switches)


@inlined
def _exponential_wait(mean: Lanes, stream: Stream) -> tuple[Lanes, Stream]:
    hazard, stream = exponential(stream)
    return hazard * mean, stream


class Constant(NamedTuple):
    inverse_K: float

    def jump(self, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
        draw, stream = uniform(state.stream)
        weights = weigh(game, state.population, self.inverse_K, 0.0)
        population = move(game, state.population, weights, draw * weights[-1], running)
        after = State(population, state.abundant, state.phase_left, state.switches, stream)
        return after, state.population.size / weights[-1]

    def sampled_wait(self, wait: Lanes, stream: Stream) -> tuple[Lanes, Stream]:
        return _exponential_wait(wait, stream)


class Random(NamedTuple):
    """Eq. (3). The switch is the lowest channel, where floating point resolves the smallest rates."""

    inverse_K: ByState
    leaving_rate: ByState

    def jump(self, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
        draw, stream = fine_uniform(state.stream)
        size = state.population.size
        scale = where(size > 1.0, size, 1.0)  # K still switches when everyone has died
        floor = _in_state(self.leaving_rate, state.abundant) * scale
        weights = weigh(game, state.population, _in_state(self.inverse_K, state.abundant), floor)
        target = draw * weights[-1]
        fire = running & (target >= floor)
        population = move(game, state.population, weights, target, fire)
        abundant, switches = _switched(state, running ^ fire)
        after = State(population, abundant, state.phase_left, switches, stream)
        return after, scale / weights[-1]

    def sampled_wait(self, wait: Lanes, stream: Stream) -> tuple[Lanes, Stream]:
        return _exponential_wait(wait, stream)


class Periodic(NamedTuple):
    """A reaction fires only if its waiting time ends within the phase.

    Otherwise the run moves to the end of the phase and draws again, which is exact for any period
    because waiting times have no memory.
    """

    inverse_K: ByState
    phase_length: ByState

    def jump(self, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
        draw, stream = uniform(state.stream)
        hazard, stream = exponential(stream)
        weights = weigh(game, state.population, _in_state(self.inverse_K, state.abundant), 0.0)
        wait = hazard * state.population.size / weights[-1]
        fire = running & (wait < state.phase_left)
        switch = running ^ fire
        population = move(game, state.population, weights, draw * weights[-1], fire)
        abundant, switches = _switched(state, switch)
        phase_left = where(fire, state.phase_left - wait, state.phase_left)
        phase_left = where(switch, _in_state(self.phase_length, abundant), phase_left)
        return State(population, abundant, phase_left, switches, stream), where(fire, wait, state.phase_left)

    def sampled_wait(self, wait: Lanes, stream: Stream) -> tuple[Lanes, Stream]:
        return wait, stream


Stepper = Constant | Random | Periodic


@by_class
def jump(stepper: Stepper, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
    """The state after one jump of the running lanes, and the wait before it.

    The wait is a sample if K is periodic, and otherwise a mean.
    """
    return stepper.jump(game, state, running)


@by_class
def sampled_wait(stepper: Stepper, wait: Lanes, stream: Stream) -> tuple[Lanes, Stream]:
    """A sample of the time for which `jump` gave `wait`."""
    return stepper.sampled_wait(wait, stream)


def stepper_of(parameters: Parameters, real: type) -> Stepper:
    """The stepper for the point's environment, with coefficients of the floating-point type `real`."""

    def rounded(values: ByState) -> ByState:
        return real(values[0]), real(values[1])

    environment = switching_of(parameters)
    inverse_K = rounded((1 / environment.scarce, 1 / environment.abundant))
    if environment.is_constant:
        return Constant(inverse_K[0])
    if environment.period is None:
        return Random(inverse_K, rounded(environment.leaving_rates))
    return Periodic(inverse_K, rounded(environment.phase_lengths))
