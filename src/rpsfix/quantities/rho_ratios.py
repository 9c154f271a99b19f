"""ρ_i of Eq. (31), its two limits, and those limits in the large populations of Fig. 8's insets."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from rpsfix.analytics.pdmp import Environment
from rpsfix.inputs.ranges import tidy
from rpsfix.quantities.inputs import SPECIES, Inputs, Point
from rpsfix.quantities.interpolation import interpolate
from rpsfix.quantities.switching_limits import LIMITS, limits_at
from rpsfix.quantities.table import SIMULATION, THEORY, Row, table_of
from rpsfix.uncertain import Uncertain

INTERPOLATED = ", interpolated in sK"


def tabulate(inputs: Inputs) -> pd.DataFrame:
    environment = Environment(**inputs.settings["switching"])
    fig8 = inputs.settings["fig8"]
    large = replace(environment, K=fig8["inset_K"])
    rows = []
    for point in inputs.points("switching"):
        for species in SPECIES:
            ratio = inputs.estimate(point, "fixation", species) / _at_mean_K(inputs, point, species)
            rows.append(point.row("rho", species, ratio, SIMULATION))
    rows += _simulated_limits(inputs, "limits", environment)
    if fig8["direct"]:
        rows += _simulated_limits(inputs, "large", large)
    else:
        for point in _at_K(inputs, "large", large.K):
            rows += _interpolated_limits(inputs, point, large, fig8["inset_s"])
    return table_of(rows)


def _at_K(inputs: Inputs, name: str, K: float) -> list[Point]:
    return [point for point in inputs.points(name) if tidy(K) == point.parameters.K]


def _at_mean_K(inputs: Inputs, point: Point, species: int) -> Uncertain:
    return inputs.estimate(point.at(K=tidy(point.parameters.K), gamma=0.0, nu=0.0), "fixation", species)


def _simulated_limits(inputs: Inputs, name: str, environment: Environment) -> Iterator[Row]:
    for point in _at_K(inputs, name, environment.K):
        for species in SPECIES:
            for source, limit in limits_at(inputs, point, "fixation", species, environment).items():
                ratio = limit / _at_mean_K(inputs, point, species)
                yield point.at(gamma=environment.gamma, nu=None).row(
                    "rho", species, ratio, THEORY, source=source
                )


def _interpolated_limits(
    inputs: Inputs, point: Point, environment: Environment, selections: list[float]
) -> Iterator[Row]:
    """An approximation: φ̃ is taken to depend on sK alone, and read off the ensembles that exist."""
    for species in SPECIES:
        curve = _master_curve(inputs, point.game, species)
        for s in selections:
            capacities = (environment.scarce, environment.harmonic_mean, environment.K, environment.abundant)
            values = {K: value for K in capacities if (value := interpolate(curve, s * K, order=1))}
            if set(values) == set(capacities):
                for source, limit in LIMITS.items():
                    ratio = limit(values.__getitem__, environment) / values[environment.K]
                    switching = point.at(s=s, gamma=environment.gamma, nu=None)
                    yield switching.row("rho", species, ratio, THEORY, source=source + INTERPOLATED)


def _master_curve(inputs: Inputs, game: str, species: int) -> dict[float, Uncertain]:
    """φ̃ against sK, each stretch from the largest K that reaches it."""
    points = [point for point in inputs.points("large", "limits", "grid") if point.game == game]
    curve: dict[float, Uncertain] = {}
    for point in sorted(points, key=lambda point: (-point.parameters.K, -point.parameters.s)):
        sK = point.parameters.s * point.parameters.K
        if not curve or sK < min(curve):
            curve[sK] = inputs.estimate(point, "fixation", species)
    return curve
