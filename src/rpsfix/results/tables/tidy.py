"""The one layout of all tables (docs/figures.md): making, storing and searching them."""

import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from rpsfix.model.parameters import Parameters, Triple
from rpsfix.model.switching import Switching
from rpsfix.results.tables.methods import SIMULATION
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
Parts = Iterator[Row | pd.DataFrame]


def parameter_columns(parameters: Parameters) -> Row:
    weights = dict(zip(WEIGHT_COLUMNS, parameters.r or [None] * 3, strict=True))
    return weights | {key: getattr(parameters, key) for key in ("model", "s", "K", "gamma", "nu", "epsilon")}


def value_columns(value: Uncertain | float | None) -> Row:
    if isinstance(value, Uncertain):
        return {name: getattr(value, name) for name in VALUE_COLUMNS}
    return {"value": math.nan if value is None else float(value)}


def table_of(parts: Iterable[Row | pd.DataFrame]) -> pd.DataFrame:
    """The single rows, each once, and then the whole tables."""
    parts = list(parts)
    rows, tables = ([part for part in parts if isinstance(part, kind)] for kind in (dict, pd.DataFrame))
    first = [pd.DataFrame(rows, columns=COLUMNS).drop_duplicates()] if rows or not tables else []
    return pd.concat([*first, *tables], ignore_index=True)


def write_table(path: Path, table: pd.DataFrame, in_full: Iterable[str] = ()) -> None:
    """Ten digits, as further ones depend on the processor. The columns `in_full` keep every digit."""
    numbers = table.columns.intersection(NUMBER_COLUMNS)  # pandas rounds only columns that are floats
    table = table.astype({name: "Int64" if name in ("species", "runs") else float for name in numbers})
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
