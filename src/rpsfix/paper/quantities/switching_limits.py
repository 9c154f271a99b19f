"""The slow and fast limits of a probability, from its values at constant K."""

import functools
from collections.abc import Callable, Iterator

from rpsfix.analytics.switching import fast_limit, slow_limit
from rpsfix.inputs.ranges import tidy
from rpsfix.model.parameters import SPECIES
from rpsfix.model.switching import Switching
from rpsfix.paper.labels import FAST, SLOW
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row
from rpsfix.results.tables.methods import EXACT, THEORY
from rpsfix.results.uncertain import Uncertain

AtK = Callable[[float], Uncertain]


def limit_rows(inputs: Inputs, quantity: str, *sets: str) -> Iterator[Row]:
    environment = Switching(**inputs.settings["switching"])
    for point, species, at in _at_mean_K(inputs, environment, quantity, sets, EXACT):
        for source, value in _both_limits(environment, at).items():
            yield point.row(quantity, species, value, THEORY, source=source)


def limit_ratio_rows(inputs: Inputs, name: str, K: float, method: str = EXACT) -> Iterator[Row]:
    """The limits of Eq. (31), around the mean capacity K. Only those from solutions count as theory."""
    environment = Switching(K, inputs.settings["switching"]["gamma"])
    for point, species, at in _at_mean_K(inputs, environment, "fixation", (name,), method):
        for source, limit in _both_limits(environment, at).items():
            yield point.row(
                "rho", species, limit / at(K), THEORY if method == EXACT else method, source=source
            )


def at_constant_K(inputs: Inputs, point: Point, quantity: str, species: int, K: float) -> Uncertain:
    return inputs.estimate(point.at(K=tidy(K), gamma=0.0, nu=0.0), quantity, species)


def _at_mean_K(
    inputs: Inputs, environment: Switching, quantity: str, sets: tuple[str, ...], method: str
) -> Iterator[tuple[Point, int, AtK]]:
    """The sets' points at K = <K>, moved into the environment. A limit has no nu."""
    for point in inputs.points(*sets, method=method):
        if tidy(environment.K) == point.parameters.K:
            for species in SPECIES:
                at = functools.partial(at_constant_K, inputs, point, quantity, species)
                yield point.at(gamma=environment.gamma, nu=None), species, at


def _both_limits(environment: Switching, at: AtK) -> dict[str, Uncertain]:
    return {SLOW: slow_limit(environment, at), FAST: fast_limit(environment, at)}
