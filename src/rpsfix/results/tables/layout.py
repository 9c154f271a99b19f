"""The one layout of all tables (docs/figures.md), and how to read and write it."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TextIO

import pandas as pd

from rpsfix.model.parameters import Parameters
from rpsfix.results.uncertain import Uncertain
from rpsfix.support.atomic import write_text

WEIGHT_COLUMNS = ["r_1", "r_2", "r_3"]
PARAMETER_COLUMNS = ["game", "model", *WEIGHT_COLUMNS, "s", "K", "gamma", "nu", "epsilon"]
VALUE_COLUMNS = ["value", "stderr", "low", "high", "runs"]
COLUMNS = ["set", *PARAMETER_COLUMNS, "quantity", "species", "x", "method", "source", *VALUE_COLUMNS]
FIGURE_COLUMNS = ["panel", "series", *COLUMNS[1:]]
_TEXT_COLUMNS = ["set", "game", "model", "quantity", "method", "source"]
NUMBER_COLUMNS = [name for name in COLUMNS if name not in _TEXT_COLUMNS]

Row = dict[str, Any]


def parameter_columns(parameters: Parameters) -> Row:
    weights = dict(zip(WEIGHT_COLUMNS, parameters.r or [None] * 3, strict=True))
    return weights | {key: getattr(parameters, key) for key in ("model", "s", "K", "gamma", "nu", "epsilon")}


def value_columns(value: Uncertain | float | None) -> Row:
    if isinstance(value, Uncertain):
        return {name: getattr(value, name) for name in VALUE_COLUMNS}
    return {"value": math.nan if value is None else float(value)}


def table_of(rows: Iterable[Row]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=COLUMNS).drop_duplicates(ignore_index=True)


def write_table(path: Path, table: pd.DataFrame, in_full: Iterable[str] = ()) -> None:
    """Ten digits, as further ones depend on the processor. The columns `in_full` keep every digit."""
    # Pandas rounds only columns that are floats.
    numbers = {
        name: "Int64" if name in ("species", "runs") else float for name in NUMBER_COLUMNS if name in table
    }
    table = table.astype(numbers)
    for name in table.columns.intersection(list(in_full)):
        table[name] = table[name].map(_in_full, na_action="ignore")
    write_text(path, table.to_csv(index=False, float_format="%.10g", lineterminator="\n"))


def _in_full(value: float | str) -> str:
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")


def read_table(path: Path | TextIO) -> pd.DataFrame:
    table = pd.read_csv(path, dtype=dict.fromkeys(_TEXT_COLUMNS, str))
    return table.fillna(dict.fromkeys(_TEXT_COLUMNS, ""))


def read_tables(paths: Iterable[Path]) -> dict[str, pd.DataFrame]:
    """The CSV files among the paths, by name."""
    return {path.stem: read_table(path) for path in paths if path.suffix == ".csv"}
