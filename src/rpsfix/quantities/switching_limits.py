"""The slow and fast limits of a probability, from ensembles at constant K."""

from collections.abc import Iterator

from rpsfix.analytics.limits import fast_limit, slow_limit
from rpsfix.analytics.pdmp import Environment
from rpsfix.inputs.ranges import tidy
from rpsfix.quantities.inputs import SPECIES, Inputs, Point
from rpsfix.quantities.table import THEORY, Row
from rpsfix.uncertain import Uncertain

SLOW, FAST = "slow limit", "fast limit"
LIMITS = {SLOW: slow_limit, FAST: fast_limit}


def limit_rows(inputs: Inputs, quantity: str, *sets: str) -> Iterator[Row]:
    environment = Environment(**inputs.settings["switching"])
    for point in inputs.points(*sets):
        if tidy(environment.K) == point.parameters.K:
            switching = point.at(gamma=environment.gamma, nu=None)
            for species in SPECIES:
                for source, value in limits_at(inputs, point, quantity, species, environment).items():
                    yield switching.row(quantity, species, value, THEORY, source=source)


def limits_at(
    inputs: Inputs, point: Point, quantity: str, species: int, environment: Environment
) -> dict[str, Uncertain]:
    def at(K: float) -> Uncertain:
        return inputs.estimate(point.at(K=tidy(K), gamma=0.0, nu=0.0), quantity, species)

    return {source: limit(at, environment) for source, limit in LIMITS.items()}
