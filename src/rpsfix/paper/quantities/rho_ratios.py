"""ρ_i of Eq. (31), its two limits, and those limits in the large populations of Fig. 8's insets."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

import pandas as pd

from rpsfix.analytics.switching import limit_capacities
from rpsfix.model.environment import Environment
from rpsfix.model.parameters import SPECIES
from rpsfix.paper.labels import INTERPOLATED
from rpsfix.paper.quantities.interpolation import interpolate
from rpsfix.paper.quantities.switching_limits import at_constant_K, both_limits, limit_points
from rpsfix.results.tables.inputs import Inputs, Point
from rpsfix.results.tables.layout import Row, table_of
from rpsfix.results.tables.methods import SIMULATION, THEORY
from rpsfix.results.uncertain import Uncertain


def tabulate(inputs: Inputs) -> pd.DataFrame:
    environment, fig8 = Environment(**inputs.settings["switching"]), inputs.settings["fig8"]
    large = replace(environment, K=fig8["inset_K"])
    rows = [*_simulated(inputs), *_simulated_limits(inputs, "limits", environment)]
    if fig8["direct"]:
        rows += _simulated_limits(inputs, "large", large)
    else:
        rows += _interpolated_limits(inputs, large, fig8["inset_s"])
    return table_of(rows)


def _simulated(inputs: Inputs) -> Iterator[Row]:
    for point in inputs.points("switching"):
        for species in SPECIES:
            constant = at_constant_K(inputs, point, "fixation", species, point.parameters.K)
            yield point.row(
                "rho", species, inputs.estimate(point, "fixation", species) / constant, SIMULATION
            )


def _simulated_limits(inputs: Inputs, name: str, environment: Environment) -> Iterator[Row]:
    for point in limit_points(inputs, environment, name):
        for species in SPECIES:
            at = functools.partial(at_constant_K, inputs, point, "fixation", species)
            yield from _limit_ratios(point, species, environment, at)


def _interpolated_limits(inputs: Inputs, environment: Environment, selections: list[float]) -> Iterator[Row]:
    """An approximation: φ̃ is taken to depend on sK alone, and read off the ensembles that exist."""
    capacities = set(limit_capacities(environment))
    for point in limit_points(inputs, environment, "large"):
        for species in SPECIES:
            curve = _master_curve(inputs, point.game, species)
            for s in selections:
                known = {K: value for K in capacities if (value := interpolate(curve, s * K, order=1))}
                if known.keys() == capacities:
                    yield from _limit_ratios(
                        point.at(s=s), species, environment, known.__getitem__, INTERPOLATED
                    )


def _limit_ratios(
    point: Point, species: int, environment: Environment, at: Callable[[float], Uncertain], remark: str = ""
) -> Iterator[Row]:
    for source, limit in both_limits(environment, at).items():
        yield point.row("rho", species, limit / at(environment.K), THEORY, source=source + remark)


def _master_curve(inputs: Inputs, game: str, species: int) -> dict[float, Uncertain]:
    """φ̃ against sK, each stretch from the largest K that reaches it."""
    points = [point for point in inputs.points("large", "limits", "grid") if point.game == game]
    curve: dict[float, Uncertain] = {}
    for point in sorted(points, key=lambda point: (-point.parameters.K, -point.parameters.s)):
        sK = point.parameters.s * point.parameters.K
        if not curve or sK < min(curve):
            curve[sK] = inputs.estimate(point, "fixation", species)
    return curve
