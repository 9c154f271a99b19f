"""Finding rows in a table, and reading typed values out of them."""

import math
from typing import Any

import numpy as np
import pandas as pd

from rpsfix.model.parameters import Triple
from rpsfix.model.switching import Switching
from rpsfix.results.tables.layout import Row, value_columns
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.uncertain import Uncertain


def select(table: pd.DataFrame, **conditions: Any) -> pd.DataFrame:
    """The rows whose columns equal the given values, or one of several. Floats match to the stored digits."""
    keep = np.ones(len(table), bool)
    for name, wanted in conditions.items():
        column = table[name].to_numpy()
        options = wanted if isinstance(wanted, list | tuple) else [wanted]
        keep &= np.any([_equal(column, option) for option in options], axis=0)
    return table[keep]


def _equal(column: np.ndarray, value: str | float) -> Any:
    return column == value if isinstance(value, str) else np.isclose(column.astype(float), value, 1e-8, 0)


def weights_in(rows: Any) -> Triple:
    """r, from a row or from rows that share it."""
    row = _first(rows)
    return row.r_1, row.r_2, row.r_3


def gain_in(rows: Any) -> float:
    """alpha_i = s r_i, for the species of a row or of rows that share it."""
    row = _first(rows)
    return float(row.s * weights_in(row)[int(row.species) - 1])


def environment_in(rows: Any) -> Switching:
    """K, gamma and nu, from a row or from the first of several."""
    row = _first(rows)
    return Switching(row.K, row.gamma, row.nu)


def estimate_in(row: Any) -> Uncertain:
    """The value of a row. One without an interval is that of a formula."""
    if row.method != SIMULATION and math.isnan(row.low):
        return Uncertain.certain(row.value)
    return Uncertain(row.value, row.stderr, row.low, row.high, row.runs)


def with_estimate(row: Any, value: Uncertain, **changes: Any) -> Row:
    """A row of `itertuples(index=False)`, with another value."""
    return {**row._asdict(), **value_columns(value), **changes}


def _first(rows: Any) -> Any:
    return rows.iloc[0] if isinstance(rows, pd.DataFrame) else rows
