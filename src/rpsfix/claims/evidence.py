"""Ways to turn rows of the tables into values to be judged."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pandas as pd

from rpsfix.claims.criteria import Check, Value
from rpsfix.model.parameters import Triple
from rpsfix.quantities.table import EXACT, select, uncertain, weights_of
from rpsfix.uncertain import Uncertain, lead_of

Tables = dict[str, pd.DataFrame]
Checks = Iterator[Check]
PROBABILITIES = ["survival", "absorption", "fixation"]
SIMULATED, EXACT_MORAN, EXACT_BIRTH_DEATH, EXACT_CHEMICAL = (
    "simulation",
    "exact, Moran",
    "exact, birth-death",
    "exact, chemical",
)
_POINT = ["game", "model", "s", "K", "gamma", "nu", "epsilon"]
_UNKNOWN = Uncertain(math.nan, math.nan, math.nan, math.nan)


def place(row: Any) -> str:
    """A row's parameters, as far as they are not zero."""
    numbers = {"K": row.K, "s": row.s, "γ": row.gamma, "ν": row.nu, "ε": row.epsilon, "i": row.species}
    return ", ".join(
        [row.game, *(f"{name} = {value:.4g}" for name, value in numbers.items() if value and value == value)]
    )


def weights(row: Any) -> Triple:
    return row.r_1, row.r_2, row.r_3


def imbalance(row: Any) -> float:
    """r_i - r_{i-1} for the species of a row."""
    index = int(row.species) - 1
    return weights(row)[index] - weights(row)[index - 1]


def with_sK(rows: pd.DataFrame, least: float = 0, most: float = math.inf) -> pd.DataFrame:
    return rows[(rows.s * rows.K).between(least * (1 - 1e-8), most * (1 + 1e-8))]


def values(
    rows: pd.DataFrame, measure: Callable[[Any, Uncertain], Uncertain] = lambda row, found: found
) -> list[Value]:
    """One value per row; `measure` takes the row and its estimate."""
    return [Value(place(row), measure(row, uncertain(row))) for row in rows.itertuples()]


def paired(
    rows: pd.DataFrame,
    others: pd.DataFrame,
    on: Iterable[str],
    measure: Callable[[Uncertain, Uncertain], Uncertain] = Uncertain.__sub__,
) -> list[Value]:
    """Each row against the row of `others` that agrees with it in the given columns, if there is one."""
    found = []
    for row in rows.itertuples():
        match = select(others, **{column: getattr(row, column) for column in on})
        if len(match):
            found.append(Value(place(row), measure(uncertain(row), uncertain(match.iloc[0]))))
    return found


def relative(found: Uncertain, expected: Uncertain | float) -> Uncertain:
    return found / expected - 1.0


def single(rows: pd.DataFrame) -> Uncertain:
    """The estimate in the only row, or an unknown one if this configuration has no such row."""
    return uncertain(rows.iloc[0]) if len(rows) else _UNKNOWN


def points(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The three rows of each point."""
    for _, triple in rows.groupby(_POINT, dropna=False):
        yield triple.drop_duplicates("species")


def lead(triple: pd.DataFrame, first: int, second: int) -> Value:
    """The difference between two probabilities of the same runs."""
    a, b = (select(triple, species=species).iloc[0] for species in (first, second))
    found = Uncertain.certain(a.value - b.value) if a.method == EXACT else lead_of(a.value, b.value, a.runs)
    return Value(f"{place(a)} against i = {second}", found)


def leads_under(law: Callable[[Triple], set[int]], rows: pd.DataFrame) -> list[Value]:
    """By how much each species that a law favours is ahead of each that it does not."""
    return [
        lead(triple, first, second)
        for triple in points(rows)
        for first in sorted(law(weights_of(triple)))
        for second in sorted({1, 2, 3} - law(weights_of(triple)))
    ]


def ties_under(law: Callable[[Triple], set[int]], rows: pd.DataFrame) -> list[Value]:
    """The difference between two species that a law puts level."""
    favoured = ((triple, sorted(law(weights_of(triple)))) for triple in points(rows))
    return [lead(triple, *species) for triple, species in favoured if len(species) == 2]
