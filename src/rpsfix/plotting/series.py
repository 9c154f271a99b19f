"""Rows to be drawn that no table holds: formulas, and rescaled values."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from rpsfix.model.parameters import SPECIES
from rpsfix.results.tables.layout import COLUMNS, VALUE_COLUMNS
from rpsfix.results.tables.methods import THEORY


def formula(like: pd.DataFrame, source: str, values: Any, **columns: Any) -> pd.DataFrame:
    """Rows for a formula, with the parameters of `like` except for the given columns.

    `values` may have a last axis for the three species.
    """
    values = np.asarray(values, float)
    if values.ndim == 2:
        return pd.concat(formula(like, source, values[:, i - 1], **columns, species=i) for i in SPECIES)
    shared = like.iloc[0].drop([*VALUE_COLUMNS, "x"]).to_dict()
    own = {"method": THEORY, "source": source, "value": np.atleast_1d(values)}
    return pd.DataFrame(shared | columns | own, columns=COLUMNS)


def formula_of_sK(
    like: pd.DataFrame, source: str, function: Callable[[float], object], largest: float = np.inf
) -> pd.DataFrame:
    """Rows for a formula that depends on sK alone, to be drawn against the column `x`."""
    products = finely((like.s * like.K).clip(upper=largest))
    return formula(like, source, [function(sK) for sK in products], x=products, s=np.nan, K=np.nan)


def finely(values: pd.Series, points: int = 61) -> np.ndarray:
    return np.geomspace(values.min(), values.max(), points)


def divided(rows: pd.DataFrame, divisor: Any, quantity: str) -> pd.DataFrame:
    scaled = {column: rows[column] / divisor for column in ("value", "stderr", "low", "high")}
    return rows.assign(quantity=quantity, **scaled)


def per_K(rows: pd.DataFrame) -> pd.DataFrame:
    return divided(rows, rows.K, rows.quantity + "/K")


def shares_in(path: pd.DataFrame) -> pd.DataFrame:
    """x_i(t), from the counts of a sample path."""
    counts = path[path.quantity == "count"]
    return divided(counts, counts.groupby("x").value.transform("sum"), "share")
