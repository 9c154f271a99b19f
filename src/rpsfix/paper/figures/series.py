"""Rows of a table in the units that a panel shows."""

from typing import Any

import pandas as pd


def divided(rows: pd.DataFrame, divisor: Any, quantity: str) -> pd.DataFrame:
    scaled = {column: rows[column] / divisor for column in ("value", "stderr", "low", "high")}
    return rows.assign(quantity=quantity, **scaled)


def per_K(rows: pd.DataFrame) -> pd.DataFrame:
    return divided(rows, rows.K, rows.quantity + "/K")


def shares_in(path: pd.DataFrame) -> pd.DataFrame:
    """x_i(t), from the counts of a sample path."""
    counts = path[path.quantity == "count"]
    return divided(counts, counts.groupby("x").value.transform("sum"), "share")
