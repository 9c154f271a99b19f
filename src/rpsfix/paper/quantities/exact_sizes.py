"""The exact N-QSD (the column `x` holds N) and its mean, with those of Eq. (21)."""

import functools
from collections.abc import Iterator

import numpy as np
import pandas as pd

from rpsfix.analytics.pdmp import density, mean_size, modal_size
from rpsfix.exact.size import quasi_stationary_sizes
from rpsfix.paper import labels
from rpsfix.paper.quantities.formulas import finely, formula, joined
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.layout import table_of
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.rows import environment_in, select

# From this rate on the peak is given by its limit, the harmonic mean, as in the last panel of Fig. 5.
_FAST = 5


def tabulate(inputs: Inputs) -> pd.DataFrame:
    rows, law_of = [], functools.cache(quasi_stationary_sizes)
    for point in inputs.points():
        law = law_of(point.at(s=0.0).parameters)
        rows.append(point.row("mean size", None, float(law @ np.arange(len(law))), EXACT))
        if point.set == "size_law":
            rows += [point.row("probability", None, law[size], EXACT, x=size) for size in range(1, len(law))]
    table = table_of(rows)
    return joined(
        table, [*_densities(select(table, quantity="probability")), _means(select(table, set="mean_size"))]
    )


def _densities(laws: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for nu, law in laws.groupby("nu"):
        environment = environment_in(law)
        scarce, abundant = environment.capacities
        # Denser towards K- and K+, where Eq. (21) diverges if nu < 1.
        sizes = scarce + (abundant - scarce) * np.sin(np.linspace(0.01, 1.56, 300)) ** 2
        yield formula(law, labels.EQ21, density(environment, sizes), x=sizes)
        peaks = {"K-": scarce, "K+": abundant} if nu <= 1 else {labels.MODAL_SIZE: modal_size(environment)}
        for source, size in (
            peaks if nu < _FAST else {labels.HARMONIC_MEAN: environment.harmonic_mean}
        ).items():
            yield formula(law, source, size, quantity="peak")


def _means(rows: pd.DataFrame) -> pd.DataFrame:
    environment, rates = environment_in(rows), finely(rows.nu)
    return formula(rows, labels.EQ21, [mean_size(environment.at_rate(nu)) for nu in rates], nu=rates, s=None)
