"""One exact jump of a game in each kind of environment, for many runs at once."""

from typing import NamedTuple

from rpsfix.model.environment import ByState, environment_of
from rpsfix.model.parameters import Parameters
from rpsfix.simulation.compiler import inlined, inlined_methods
from rpsfix.simulation.games import Game, Population
from rpsfix.simulation.lanes import Lanes, where
from rpsfix.simulation.streams import Stream, exponential, fine_uniform, uniform


class State(NamedTuple):
    population: Population
    abundant: Lanes  # 1 at K+, 0 at K-
    phase_left: Lanes  # time until a periodic environment switches
    switches: Lanes
    stream: Stream


@inlined
def _in_state(values: ByState, abundant: Lanes) -> Lanes:
    return where(abundant > 0.5, values[1], values[0])


@inlined
def _switched(state: State, switch: Lanes) -> tuple[Lanes, Lanes]:
    abundant = where(switch, 1.0 - state.abundant, state.abundant)
    return abundant, where(switch, state.switches + 1.0, state.switches)


@inlined_methods
class Constant(NamedTuple):
    inverse_K: float

    def jump(self, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
        """The state after one jump of the running lanes, and the mean time spent before it."""
        draw, stream = uniform(state.stream)
        weights = game.weigh(state.population, self.inverse_K, 0.0)
        population = game.move(state.population, weights, draw * weights[-1], running)
        after = State(population, state.abundant, state.phase_left, state.switches, stream)
        return after, state.population.size / weights[-1]


@inlined_methods
class Random(NamedTuple):
    """Eq. (3). The switch is the lowest channel, where floating point resolves the smallest rates."""

    inverse_K: ByState
    leaving_rate: ByState

    def jump(self, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
        """The state after one jump of the running lanes, and the mean time spent before it."""
        draw, stream = fine_uniform(state.stream)
        floor = _in_state(self.leaving_rate, state.abundant) * state.population.size
        weights = game.weigh(state.population, _in_state(self.inverse_K, state.abundant), floor)
        target = draw * weights[-1]
        fire = running & (target >= floor)
        population = game.move(state.population, weights, target, fire)
        abundant, switches = _switched(state, running ^ fire)
        after = State(population, abundant, state.phase_left, switches, stream)
        return after, state.population.size / weights[-1]


@inlined_methods
class Periodic(NamedTuple):
    """A reaction fires only if its waiting time ends within the phase.

    Otherwise the run moves to the end of the phase and draws again, which is exact for any period
    because waiting times have no memory.
    """

    inverse_K: ByState
    phase_length: ByState

    def jump(self, game: Game, state: State, running: Lanes) -> tuple[State, Lanes]:
        """The state after one jump of the running lanes, and the sampled time spent before it."""
        draw, stream = uniform(state.stream)
        hazard, stream = exponential(stream)
        weights = game.weigh(state.population, _in_state(self.inverse_K, state.abundant), 0.0)
        wait = hazard * state.population.size / weights[-1]
        fire = running & (wait < state.phase_left)
        switch = running ^ fire
        population = game.move(state.population, weights, draw * weights[-1], fire)
        abundant, switches = _switched(state, switch)
        phase_left = where(fire, state.phase_left - wait, state.phase_left)
        phase_left = where(switch, _in_state(self.phase_length, abundant), phase_left)
        return State(population, abundant, phase_left, switches, stream), where(fire, wait, state.phase_left)


Stepper = Constant | Random | Periodic


def stepper_of(parameters: Parameters, real: type) -> Stepper:
    """The stepper for the point's environment, with coefficients of the floating-point type `real`."""

    def rounded(values: ByState) -> ByState:
        return real(values[0]), real(values[1])

    environment = environment_of(parameters)
    inverse_K = rounded((1 / environment.scarce, 1 / environment.abundant))
    if environment.is_constant:
        return Constant(inverse_K[0])
    if environment.period is None:
        return Random(inverse_K, rounded(environment.leaving_rates))
    return Periodic(inverse_K, rounded(environment.phase_lengths))
