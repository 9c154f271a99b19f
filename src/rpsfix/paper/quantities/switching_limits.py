"""The slow and fast limits of a probability, from ensembles at constant K."""

import functools
from collections.abc import Callable, Iterator

from rpsfix.analytics.switching import fast_limit, slow_limit
from rpsfix.inputs.ranges import tidy
from rpsfix.model.environment import Environment
from rpsfix.model.parameters import SPECIES
from rpsfix.paper.labels import FAST, SLOW
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row
from rpsfix.results.tables.methods import THEORY
from rpsfix.results.uncertain import Uncertain


def limit_rows(inputs: Inputs, quantity: str, *sets: str) -> Iterator[Row]:
    environment = Environment(**inputs.settings["switching"])
    for point in limit_points(inputs, environment, *sets):
        for species in SPECIES:
            at = functools.partial(at_constant_K, inputs, point, quantity, species)
            for source, value in both_limits(environment, at).items():
                yield point.row(quantity, species, value, THEORY, source=source)


def limit_points(inputs: Inputs, environment: Environment, *sets: str) -> list[Point]:
    """The sets' points at K = <K>, moved into the environment. A limit has no nu."""
    at_mean = (point for point in inputs.points(*sets) if tidy(environment.K) == point.parameters.K)
    return [point.at(gamma=environment.gamma, nu=None) for point in at_mean]


def at_constant_K(inputs: Inputs, point: Point, quantity: str, species: int, K: float) -> Uncertain:
    return inputs.estimate(point.at(K=tidy(K), gamma=0.0, nu=0.0), quantity, species)


def both_limits(environment: Environment, at: Callable[[float], Uncertain]) -> dict[str, Uncertain]:
    return {SLOW: slow_limit(environment, at), FAST: fast_limit(environment, at)}
