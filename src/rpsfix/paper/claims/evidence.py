"""Ways to turn rows of the tables into values to be judged."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pandas as pd

from rpsfix.model.parameters import SPECIES, Triple
from rpsfix.paper.claims.checks import Check, Value
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.tidy import estimate_in, select, weights_in
from rpsfix.results.uncertain import UNKNOWN, Uncertain

Tables = dict[str, pd.DataFrame]
Checks = Iterator[Check]
_POINT = ["game", "model", "s", "K", "gamma", "nu", "epsilon"]


def solved(tables: Tables, quantity: str | tuple[str, ...], *sets: str, **conditions: Any) -> pd.DataFrame:
    """The solved values under the symbols of those sets."""
    return select(tables["exact_symbols"], quantity=quantity, set=sets, method=EXACT, **conditions)


def on_common_edges(table: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """The rows of a quantity that is given the edge, for edges that are reached one time in 100 or more."""
    return select(table, quantity=quantity)[select(table, quantity="survival").value.to_numpy() >= 0.01]


def _place(row: Any) -> str:
    """A row's parameters, as far as they are not zero."""
    numbers = {"K": row.K, "s": row.s, "γ": row.gamma, "ν": row.nu, "ε": row.epsilon, "i": row.species}
    given = (f"{name} = {value:.4g}" for name, value in numbers.items() if value and not math.isnan(value))
    return ", ".join([row.game, *given])


def imbalance(row: Any) -> float:
    """r_i - r_{i-1} for the species of a row."""
    index = int(row.species) - 1
    return weights_in(row)[index] - weights_in(row)[index - 1]


def with_sK(rows: pd.DataFrame, least: float = 0, most: float = math.inf) -> pd.DataFrame:
    return rows[(rows.s * rows.K).between(least * (1 - 1e-8), most * (1 + 1e-8))]


def rows_where(rows: pd.DataFrame, condition: Callable[[Any], bool]) -> pd.DataFrame:
    return rows.loc[[condition(row) for row in rows.itertuples()]]


def values(
    rows: pd.DataFrame, measure: Callable[[Any, Uncertain], Uncertain] = lambda row, found: found
) -> list[Value]:
    """One value per row; `measure` takes the row and its estimate."""
    return [Value(_place(row), measure(row, estimate_in(row))) for row in rows.itertuples()]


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
            found.append(Value(_place(row), measure(estimate_in(row), estimate_in(match.iloc[0]))))
    return found


def relative(found: Uncertain, expected: Uncertain | float) -> Uncertain:
    return found / expected - 1.0


def single(rows: pd.DataFrame) -> Uncertain:
    """The estimate in the only row, or an unknown one if this configuration has no such row."""
    return estimate_in(rows.iloc[0]) if len(rows) else UNKNOWN


def points(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The three rows of each point."""
    for _, triple in rows.groupby(_POINT, dropna=False):
        yield triple.drop_duplicates("species")


def _lead(triple: pd.DataFrame, first: int, second: int) -> Value:
    """The difference between two probabilities of one point."""
    a, b = (select(triple, species=species).iloc[0] for species in (first, second))
    return Value(f"{_place(a)} against i = {second}", estimate_in(a) - estimate_in(b))


def leads_under(law: Callable[[Triple], set[int]], rows: pd.DataFrame) -> list[Value]:
    """By how much each species that a law favours is ahead of each that it does not."""
    return [
        _lead(triple, first, second)
        for triple in points(rows)
        for first in sorted(law(weights_in(triple)))
        for second in sorted(set(SPECIES) - law(weights_in(triple)))
    ]


def ties_under(law: Callable[[Triple], set[int]], rows: pd.DataFrame) -> list[Value]:
    """The difference between two species that a law puts level."""
    favoured = ((triple, sorted(law(weights_in(triple)))) for triple in points(rows))
    return [_lead(triple, *species) for triple, species in favoured if len(species) == 2]
