"""The one layout of all quantity tables (docs/figures.md), and how to read, write and search it."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rpsfix.atomic import write_text
from rpsfix.model.parameters import Parameters, Triple
from rpsfix.uncertain import Uncertain

SIMULATION, THEORY, EXACT = "simulation", "theory", "exact"
PARAMETER_COLUMNS = ["game", "model", "r_1", "r_2", "r_3", "s", "K", "gamma", "nu", "epsilon"]
VALUE_COLUMNS = ["value", "stderr", "low", "high", "runs"]
COLUMNS = ["set", *PARAMETER_COLUMNS, "quantity", "species", "x", "method", "source", *VALUE_COLUMNS]
_TEXT_COLUMNS = ["set", "game", "model", "quantity", "method", "source"]

Row = dict[str, Any]


def parameter_columns(parameters: Parameters) -> Row:
    weights = {f"r_{index}": weight for index, weight in enumerate(parameters.r, start=1)}
    return weights | {key: getattr(parameters, key) for key in ("model", "s", "K", "gamma", "nu", "epsilon")}


def value_columns(value: Uncertain | float | None) -> Row:
    if isinstance(value, Uncertain):
        return {
            "value": value.value,
            "stderr": value.stderr,
            "low": value.low,
            "high": value.high,
            "runs": value.runs,
        }
    return {"value": math.nan if value is None else float(value)}


def table_of(rows: Iterable[Row]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=COLUMNS).drop_duplicates(ignore_index=True)


def write_table(path: Path, table: pd.DataFrame) -> None:
    whole = {name: "Int64" for name in ("species", "runs") if name in table}
    write_text(path, table.astype(whole).to_csv(index=False, float_format="%.10g", lineterminator="\n"))


def read_table(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT_COLUMNS, str))
    return table.fillna(dict.fromkeys(_TEXT_COLUMNS, ""))


def select(table: pd.DataFrame, **conditions: Any) -> pd.DataFrame:
    """The rows whose columns equal the given values, or one in a list. Floats match to the stored digits."""
    keep = np.ones(len(table), bool)
    for name, wanted in conditions.items():
        column = table[name].to_numpy()
        options = wanted if isinstance(wanted, list) else [wanted]
        keep &= np.any(
            [
                column == one if isinstance(one, str) else np.isclose(column.astype(float), one, 1e-8, 0)
                for one in options
            ],
            axis=0,
        )
    return table[keep]


def weights_of(rows: pd.DataFrame) -> Triple:
    first = rows.iloc[0]
    return first.r_1, first.r_2, first.r_3


def uncertain(row: Any) -> Uncertain:
    """The value of a row. One without an interval has no sampling error."""
    if row.method != SIMULATION and math.isnan(row.stderr):
        return Uncertain.certain(row.value)
    return Uncertain(row.value, row.stderr, row.low, row.high, row.runs)
