"""One exact jump of a game in each kind of environment, for many runs at once."""

from typing import Any, NamedTuple

from rpsfix.model.parameters import Parameters
from rpsfix.simulation.compiler import inlined, inlined_methods
from rpsfix.simulation.games import Game, Population
from rpsfix.simulation.lanes import Lanes, where
from rpsfix.simulation.streams import Stream, exponential, fine_uniform, uniform

ByState = tuple[Any, Any]  # a value at K- and a value at K+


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
    return where(switch, 1.0 - state.abundant, state.abundant), where(
        switch, state.switches + 1.0, state.switches
    )


@inlined_methods
class Constant(NamedTuple):
    inverse_K: Any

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
        return State(
            population, abundant, state.phase_left, switches, stream
        ), state.population.size / weights[-1]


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


Environment = Constant | Random | Periodic


def environment_of(parameters: Parameters, real: type) -> Environment:
    """The environment, with coefficients of the floating-point type `real`."""

    def by_state(values: tuple[float, float]) -> ByState:
        return real(values[0]), real(values[1])

    scarce, abundant = parameters.capacities
    inverse_K = by_state((1 / scarce, 1 / abundant))
    if parameters.period is not None:
        return Periodic(inverse_K, by_state(parameters.phase_lengths))
    if parameters.gamma > 0 or parameters.nu > 0:
        return Random(inverse_K, by_state(parameters.leaving_rates))
    return Constant(inverse_K[0])
