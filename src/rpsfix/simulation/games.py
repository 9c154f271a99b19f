"""The reactions of each model and stage, for many runs at once and without a branch.

Each class has the three methods that are described below them.
"""

import math
from typing import Any, NamedTuple

from rpsfix.model.own_rates import ROUNDING
from rpsfix.model.process import Process
from rpsfix.simulation.by_state import ByState, by_state, in_state
from rpsfix.simulation.compiler import by_class, inlined
from rpsfix.simulation.fitness import Fitness, Three, fitness_of, fitness_of_three, fitness_of_two, on_edge
from rpsfix.simulation.lanes import Lanes, fma, where
from rpsfix.simulation.programs import Code, run

Weights = tuple[Lanes, ...]


class Population(NamedTuple):
    """Cumulative counts, so that every reaction adds one sign to a run of them.

    In Stage 2 of a linear game, `first` counts species `edge` and `size` adds the next one.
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
def _sign(rises: Lanes, fire: Lanes) -> Lanes:
    return where(fire, where(rises, 1.0, -1.0), 0.0)


@inlined
def _birth_or_death(population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
    first, first_two, size, edge = population
    birth1, birth2, births, death1, death2, _ = weights
    born = target < births
    sign = _sign(born, fire)
    first = where(target < where(born, birth1, death1), first + sign, first)
    first_two = where(target < where(born, birth2, death2), first_two + sign, first_two)
    return Population(first, first_two, size + sign, edge)


@inlined
def _replacement(population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
    first, first_two, size, edge = population
    up1, up2, ups, down1, down2, _ = weights
    rises = target < ups
    sign = _sign(rises, fire)
    first = where(target < where(rises, up2, down2), first + sign, first)
    first_two = where(target >= where(rises, up1, down1), first_two + sign, first_two)
    return Population(first, first_two, size, edge)


class BirthDeathInterior(NamedTuple):
    """Stage 1 of Eq. (6): three births, then three deaths."""

    fitness: Fitness
    inverse_K: ByState

    def unfinished(self, population: Population) -> Lanes:
        return _three_coexist(population)

    def weigh(self, population: Population, state: Lanes, floor: Lanes) -> Weights:
        n1, first_two, size, _ = population
        n2, n3 = first_two - n1, size - first_two
        f1, f2, f3 = fitness_of_three(self.fitness, (n1, n2, n3), (size, size, size))
        birth1 = fma(n1, f1, floor)
        birth2 = fma(n2, f2, birth1)
        births = fma(n3, f3, birth2)
        crowding = size * size * in_state(self.inverse_K, state)
        death1, death2 = fma(crowding, n1, births), fma(crowding, first_two, births)
        return birth1, birth2, births, death1, death2, fma(crowding, size, births)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        return _birth_or_death(population, weights, target, fire)


class BirthDeathEdge(BirthDeathInterior):
    """Stage 2 of Eq. (6): two births, then two deaths."""

    def unfinished(self, population: Population) -> Lanes:
        return _two_coexist(population)

    def weigh(self, population: Population, state: Lanes, floor: Lanes) -> Weights:
        n1, _, size, edge = population
        n2 = size - n1
        f1, f2 = fitness_of_two(self.fitness, (n1, n2), (size, size), edge)
        birth1 = fma(n1, f1, floor)
        births = fma(n2, f2, birth1)
        crowding = size * size * in_state(self.inverse_K, state)
        return birth1, births, fma(crowding, n1, births), fma(crowding, size, births)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        first, first_two, size, edge = population
        birth1, births, death1, _ = weights
        born = target < births
        sign = _sign(born, fire)
        first = where(target < where(born, birth1, death1), first + sign, first)
        return Population(first, first_two, size + sign, edge)


class ReplacementInterior(NamedTuple):
    """Stage 1 of the Moran and chemical models: 2→1, 3→1, 3→2, then 1→2, 1→3, 2→3."""

    fitness: Fitness  # per individual: divided by the fixed size
    base: Three
    prey_wins: Any

    def unfinished(self, population: Population) -> Lanes:
        return _three_coexist(population)

    def weigh(self, population: Population, state: Lanes, floor: Lanes) -> Weights:
        n1, first_two, size, _ = population
        n2, n3 = first_two - n1, size - first_two
        f1, f2, f3 = fitness_of_three(self.fitness, (n1, n2, n3), self.base)
        offspring1, offspring2, offspring3 = n1 * f1, n2 * f2, n3 * f3
        up1 = fma(offspring1, n2, floor)
        up2 = fma(offspring1, n3 * self.prey_wins, up1)
        ups = fma(offspring2, n3, up2)
        down1 = fma(offspring2, n1 * self.prey_wins, ups)
        down2 = fma(offspring3, n1, down1)
        return up1, up2, ups, down1, down2, fma(offspring3, n2 * self.prey_wins, down2)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        return _replacement(population, weights, target, fire)


class ReplacementEdge(ReplacementInterior):
    """Stage 2 of the Moran and chemical models: one species wins an encounter, or the other does."""

    def unfinished(self, population: Population) -> Lanes:
        return _two_coexist(population)

    def weigh(self, population: Population, state: Lanes, floor: Lanes) -> Weights:
        n1, _, size, edge = population
        n2 = size - n1
        f1, f2 = fitness_of_two(self.fitness, (n1, n2), (on_edge(self.base, edge), self.prey_wins), edge)
        pairs = n1 * n2
        up = fma(pairs, f1, floor)
        return up, fma(pairs, f2, up)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        first, first_two, size, edge = population
        return Population(first + _sign(target < weights[0], fire), first_two, size, edge)


class OwnBirthsAndDeaths(NamedTuple):
    """Either stage of any rates, in the order of `BirthDeathInterior`.

    The total is NaN where a rate is negative or undefined. The run then stays where it is, as it does
    where the total is 0.
    """

    code: Code
    values: tuple[ByState, ...]
    ends_with_one: tuple[bool, ...]  # Stage 2? Once for each species: the compiler knows a tuple's length

    def unfinished(self, population: Population) -> Lanes:
        if not _has_third(self):
            return _two_coexist(population)
        first, first_two, size, _ = population
        some_coexist = _two_coexist(population) | ((first_two > first) & (size > first_two))
        return some_coexist if self.ends_with_one[0] else _three_coexist(population)

    def weigh(self, population: Population, state: Lanes, floor: Lanes) -> Weights:
        n1, first_two, size, _ = population
        n2, n3 = first_two - n1, size - first_two
        b1, b2, b3, d1, d2, d3 = run(self.code, (n1, n2, n3), self.values, state)
        m1, m2, m3 = n1 * size, n2 * size, n3 * size
        sums = birth1 = _plus((floor, b1), m1, b1)
        sums = birth2 = _plus(sums, m2, b2)
        sums = births = _plus(sums, m3, b3) if _has_third(self) else sums
        sums = death1 = _plus(sums, m1, d1)
        sums = death2 = _plus(sums, m2, d2)
        sums = _plus(sums, m3, d3) if _has_third(self) else sums
        return birth1[0], birth2[0], births[0], death1[0], death2[0], _total(sums)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        return _own_move(self, _birth_or_death(population, weights, target, fire & (target < weights[-1])))


class OwnReplacements(OwnBirthsAndDeaths):
    """The same, in the order of `ReplacementInterior`."""

    def weigh(self, population: Population, state: Lanes, floor: Lanes) -> Weights:
        n1, first_two, size, _ = population
        n2, n3 = first_two - n1, size - first_two
        r12, r23, r31, r21, r32, r13 = run(self.code, (n1, n2, n3), self.values, state)
        sums = up1 = _plus((floor, r12), n1 * n2, r12)
        sums = up2 = _plus(sums, n1 * n3, r13) if _has_third(self) else sums
        sums = ups = _plus(sums, n2 * n3, r23) if _has_third(self) else sums
        sums = down1 = _plus(sums, n1 * n2, r21)
        sums = down2 = _plus(sums, n1 * n3, r31) if _has_third(self) else sums
        sums = _plus(sums, n2 * n3, r32) if _has_third(self) else sums
        return up1[0], up2[0], ups[0], down1[0], down2[0], _total(sums)

    def move(self, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
        return _own_move(self, _replacement(population, weights, target, fire & (target < weights[-1])))


@inlined
def _has_third(game: OwnBirthsAndDeaths) -> bool:
    return len(game.ends_with_one) == 3


@inlined
def _own_move(game: OwnBirthsAndDeaths, moved: Population) -> Population:
    return moved if _has_third(game) else Population(moved.first, moved.size, moved.size, moved.edge)


@inlined
def _plus(sums: tuple[Lanes, Lanes], actors: Lanes, rate: Lanes) -> tuple[Lanes, Lanes]:
    """The cumulative rate and the least rate, with one more reaction."""
    total, least = sums
    return fma(actors, where(rate < 0.0, 0.0, rate), total), where(rate < least, rate, least)


@inlined
def _total(sums: tuple[Lanes, Lanes]) -> Lanes:
    total, least = sums
    return where((least >= -ROUNDING) & (total < math.inf), total, math.nan)


Game = (
    BirthDeathInterior
    | BirthDeathEdge
    | ReplacementInterior
    | ReplacementEdge
    | OwnBirthsAndDeaths
    | OwnReplacements
)


@by_class
def unfinished(game: Game, population: Population) -> Lanes:
    return game.unfinished(population)


@by_class
def weigh(game: Game, population: Population, state: Lanes, floor: Lanes) -> Weights:
    """The cumulative rates from `floor`, multiplied by N to save a division. The last is the total.

    `state` is that of the environment.
    """
    return game.weigh(population, state, floor)


@by_class
def move(game: Game, population: Population, weights: Weights, target: Lanes, fire: Lanes) -> Population:
    """Apply the reaction whose interval holds `target`, in the lanes that `fire`.

    A reaction of rate zero has an empty interval, and `target` is always below the total.
    """
    return game.move(population, weights, target, fire)


def games_of(process: Process, real: type) -> tuple[Game, Game]:
    """The games of Stages 1 and 2, with coefficients of the floating-point type `real`."""
    if process.own:
        (values, steps, outputs), species = process.own.program, process.species
        kind = OwnReplacements if process.fixed_size else OwnBirthsAndDeaths
        code, by_states = Code(steps, outputs), tuple(by_state(value, real) for value in values)
        # Three species share one compilation between the stages. Of two, both live until the end.
        last = code if species == 3 else code.with_all_present()
        return kind(code, by_states, (False,) * species), kind(last, by_states, (True,) * species)
    assert process.game
    fitness = fitness_of(process.game, real, 1 / process.initial_size if process.fixed_size else 1.0)
    if not process.fixed_size:
        inverse_K = by_state([1 / K for K in process.environment.capacities], real)
        return BirthDeathInterior(fitness, inverse_K), BirthDeathEdge(fitness, inverse_K)
    rules = process.game.rules(process.fixed_size)
    base, prey_wins = tuple(map(real, rules.base)), real(rules.prey_wins)
    return ReplacementInterior(fitness, base, prey_wins), ReplacementEdge(fitness, base, prey_wins)
