"""The reactions of each model and stage, for many runs at once and without a branch.

`weigh` returns the cumulative rates, starting from `floor` and multiplied by N to save a division;
the last is the total. `move` applies the reaction whose interval holds `target`, in the lanes that
`fire`. A reaction of rate zero has an empty interval, and `target` is always below the total.
"""

from typing import Any, NamedTuple

from rpsfix.model.parameters import Parameters
from rpsfix.model.rates import rules_of
from rpsfix.simulation.compiler import inlined, inlined_methods
from rpsfix.simulation.lanes import Lanes, fma, where

Coefficients = tuple[Any, Any, Any]
Weights = tuple[Lanes, ...]


class Population(NamedTuple):
    """Cumulative counts, so that every reaction adds one sign to a run of them.

    In Stage 2, `first` counts species `edge` and `size` adds its prey.
    """

    first: Lanes
    first_two: Lanes
    size: Lanes
    edge: Lanes


@inlined
def _three_coexist(population: Population) -> Lanes:
    first, first_two, size, _ = population
    return (first > 0.0) & (first_two > first) & (size > first_two)


@inlined
def _two_coexist(population: Population) -> Lanes:
    return (population.first > 0.0) & (population.size > population.first)


@inlined
def _on_edge(coefficients: Coefficients, edge: Lanes) -> Lanes:
    return where(edge < 0.5, coefficients[0], where(edge < 1.5, coefficients[1], coefficients[2]))


@inlined
def _sign(rises: Lanes, fire: Lanes) -> Lanes:
    return where(fire, where(rises, 1.0, -1.0), 0.0)


@inlined_methods
class BirthDeathInterior(NamedTuple):
    """Stage 1 of Eq. (6): three births, then three deaths."""

    gains: Coefficients
    harms: Coefficients  # minus the losses

    def unfinished(self, population: Population) -> Lanes:
        return _three_coexist(population)

    def weigh(self, population: Population, inverse_K: Lanes, floor: Lanes) -> Weights:
        n1, first_two, size, _ = population
        n2, n3 = first_two - n1, size - first_two
        birth1 = fma(n1, fma(self.gains[0], n2, fma(self.harms[2], n3, size)), floor)
        birth2 = fma(n2, fma(self.gains[1], n3, fma(self.harms[0], n1, size)), birth1)
        births = fma(n3, fma(self.gains[2], n1, fma(self.harms[1], n2, size)), birth2)
        crowding = size * size * inverse_K
        death1, death2 = fma(crowding, n1, births), fma(crowding, first_two, births)
        return birth1, birth2, births, death1, death2, fma(crowding, size, births)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        first, first_two, size, edge = population
        birth1, birth2, births, death1, death2, _ = weights
        born = target < births
        sign = _sign(born, fire)
        first = where(target < where(born, birth1, death1), first + sign, first)
        first_two = where(target < where(born, birth2, death2), first_two + sign, first_two)
        return Population(first, first_two, size + sign, edge)


@inlined_methods
class BirthDeathEdge(NamedTuple):
    """Stage 2 of Eq. (6): two births, then two deaths."""

    gains: Coefficients
    harms: Coefficients

    def unfinished(self, population: Population) -> Lanes:
        return _two_coexist(population)

    def weigh(self, population: Population, inverse_K: Lanes, floor: Lanes) -> Weights:
        predators, _, size, edge = population
        prey = size - predators
        birth1 = fma(predators, fma(_on_edge(self.gains, edge), prey, size), floor)
        births = fma(prey, fma(_on_edge(self.harms, edge), predators, size), birth1)
        crowding = size * size * inverse_K
        return birth1, births, fma(crowding, predators, births), fma(crowding, size, births)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        first, first_two, size, edge = population
        birth1, births, death1, _ = weights
        born = target < births
        sign = _sign(born, fire)
        first = where(target < where(born, birth1, death1), first + sign, first)
        return Population(first, first_two, size + sign, edge)


@inlined_methods
class ReplacementInterior(NamedTuple):
    """Stage 1 of the Moran and chemical models: 2→1, 3→1, 3→2, then 1→2, 1→3, 2→3."""

    base: Coefficients
    gains: Coefficients  # per individual: divided by the fixed size
    harms: Coefficients
    prey_wins: Any

    def unfinished(self, population: Population) -> Lanes:
        return _three_coexist(population)

    def weigh(self, population: Population, inverse_K: Lanes, floor: Lanes) -> Weights:
        n1, first_two, size, _ = population
        n2, n3 = first_two - n1, size - first_two
        offspring1 = n1 * fma(self.gains[0], n2, fma(self.harms[2], n3, self.base[0]))
        offspring2 = n2 * fma(self.gains[1], n3, fma(self.harms[0], n1, self.base[1]))
        offspring3 = n3 * fma(self.gains[2], n1, fma(self.harms[1], n2, self.base[2]))
        up1 = fma(offspring1, n2, floor)
        up2 = fma(offspring1, n3 * self.prey_wins, up1)
        ups = fma(offspring2, n3, up2)
        down1 = fma(offspring2, n1 * self.prey_wins, ups)
        down2 = fma(offspring3, n1, down1)
        return up1, up2, ups, down1, down2, fma(offspring3, n2 * self.prey_wins, down2)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        first, first_two, size, edge = population
        up1, up2, ups, down1, down2, _ = weights
        rises = target < ups
        sign = _sign(rises, fire)
        first = where(target < where(rises, up2, down2), first + sign, first)
        first_two = where(target >= where(rises, up1, down1), first_two + sign, first_two)
        return Population(first, first_two, size, edge)


@inlined_methods
class ReplacementEdge(NamedTuple):
    """Stage 2 of the Moran and chemical models: the predator wins an encounter, or the prey does."""

    base: Coefficients
    gains: Coefficients
    harms: Coefficients
    prey_wins: Any

    def unfinished(self, population: Population) -> Lanes:
        return _two_coexist(population)

    def weigh(self, population: Population, inverse_K: Lanes, floor: Lanes) -> Weights:
        predators, _, size, edge = population
        prey = size - predators
        pairs = predators * prey
        up = fma(pairs, fma(_on_edge(self.gains, edge), prey, _on_edge(self.base, edge)), floor)
        return up, fma(pairs, fma(_on_edge(self.harms, edge), predators, self.prey_wins), up)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        first, first_two, size, edge = population
        return Population(first + _sign(target < weights[0], fire), first_two, size, edge)


Game = BirthDeathInterior | BirthDeathEdge | ReplacementInterior | ReplacementEdge


def games_of(parameters: Parameters, real: type) -> tuple[Game, Game]:
    """The games of Stages 1 and 2, with coefficients of the floating-point type `real`."""
    rules = rules_of(parameters)

    def scaled(values: Coefficients, factor: float) -> Coefficients:
        return real(values[0] * factor), real(values[1] * factor), real(values[2] * factor)

    unit = 1 / parameters.K if rules.fixed_size else 1.0
    gains, harms = scaled(rules.gains, unit), scaled(rules.losses, -unit)
    if not rules.fixed_size:
        return BirthDeathInterior(gains, harms), BirthDeathEdge(gains, harms)
    coefficients = scaled(rules.base, 1), gains, harms, real(rules.prey_wins)
    return ReplacementInterior(*coefficients), ReplacementEdge(*coefficients)
