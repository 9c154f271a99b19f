"""The tidy table of a study: one row per point, method, quantity, species and time."""

import math
from collections.abc import Callable, Iterator, Sequence

import pandas as pd

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters
from rpsfix.results.estimates import estimate_of
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.tidy import VALUE_COLUMNS, Row, value_columns
from rpsfix.results.types import ExactResult, SimulationResult, entry_of
from rpsfix.results.uncertain import Uncertain, lead_of
from rpsfix.studies.study import Study

# What a row stands for: a quantity, the species, edge or stage (from 1), and the index of a time.
_Entry = tuple[str, int | None, int | None]
_SCALARS = ("T1", "T2", "TF", "winner")


def study_table(
    study: Study,
    simulated: Callable[[Parameters], SimulationResult],
    solved: Callable[[Parameters], ExactResult],
    paths: Callable[[Parameters], list[Row]],
) -> pd.DataFrame:
    """The functions give what the study needs of one point."""
    first = study.points[0]
    times = len(study.times_at(first) or ())
    entries = list(dict.fromkeys(_entries(study.quantities, first.species_count, times)))
    rows = []
    for place, point in zip(study.places, study.points, strict=True):
        found: dict[str, list[Row]] = {}
        if study.simulates:
            result = simulated(point)
            found[SIMULATION] = [_value(result, entry, study.tolerance) for entry in entries]
        if study.solves:
            found[EXACT] = _solutions(solved, point, entries, study.tolerance)
        for name, values in found.items():
            rows += [
                place | _place(point, entry, study.times_at(point) or ()) | value | {"method": name}
                for entry, value in zip(entries, values, strict=True)
            ]
        if "paths" in study.quantities:
            rows += [place | row | {"method": SIMULATION} for row in paths(point)]
    columns = [*study.axes, "quantity", "species", *VALUE_COLUMNS, "method"]
    columns += ["time"] * (study.has_tail or bool(study.times)) + ["error", "note"] * study.solves
    return pd.DataFrame(rows, columns=columns).astype({"species": "Int64", "runs": "Int64"})


def unsolved_text(table: pd.DataFrame) -> str:
    """What the user must know of points that the solver refused; empty if there are none."""
    refused = table[table.note.notna()] if "note" in table else table[:0]
    if refused.empty:
        return ""
    count = len(refused.loc[:, :"quantity"].iloc[:, :-1].drop_duplicates())
    return f"Not solved: {count} point{'s' * (count > 1)}; the column `note` says why."


def _entries(quantities: Sequence[str], species: int, times: int) -> Iterator[_Entry]:
    """A game of two species has Stage 2 alone."""
    for name in quantities:
        if name.startswith("tail"):
            for tail in ("tail.T1", "tail.TF")[3 - species :] if name == "tail" else [name]:
                for one in range(1, species + 1) if tail == "tail.won" else [None]:
                    yield from ((tail, one, index) for index in range(times))
        elif name == "switches":
            yield from ((name, stage, None) for stage in (1, 2)[3 - species :])
        elif name in _SCALARS:
            yield name, None, None
        elif name != "paths":
            yield from ((name, index + 1, None) for index in range(species))


def _place(point: Parameters, entry: _Entry, times: Sequence[float]) -> Row:
    name, species, time = entry
    if name == "switches" and point.species_count == 2:
        species = None
    return {"quantity": name, "species": species, "time": None if time is None else times[time]}


def _value(result: SimulationResult | ExactResult, entry: _Entry, tolerance: float) -> Row:
    (name, species, time), runs = entry, result.runs if isinstance(result, SimulationResult) else 0
    if time is not None:
        chance = entry_of(result.tail, name.removeprefix("tail."), species)[time]
        return value_columns(Uncertain.proportion(round(chance * runs), runs) if runs else chance)
    if result.parameters.until is not None:
        return value_columns(None)
    if name == "winner":
        first, second = sorted(result.fixation, reverse=True)[:2]
        # As in a simulation, a solved order is resolved where `low` is positive.
        solved = Uncertain(lead := first - second, math.nan, lead - 2 * tolerance, lead + 2 * tolerance)
        winner = {"species": result.fixation.index(first) + 1}
        return winner | value_columns(lead_of(first, second, runs) if runs else solved)
    if isinstance(result, SimulationResult):
        return value_columns(estimate_of(result, name, species))
    return value_columns(entry_of(result, name, species))


def _solutions(
    solved: Callable[[Parameters], ExactResult], point: Parameters, entries: list[_Entry], tolerance: float
) -> list[Row]:
    """A point that the solver refuses gets empty rows with the reason, and spoils no other."""
    try:
        result = solved(point)
    except InputError as refusal:
        return [{"value": math.nan, "note": str(refusal)}] * len(entries)
    rows = []
    for entry in entries:
        # Unless it is all that was solved for, a tail has an accuracy of its own.
        is_tail, only_tails = entry[2] is not None, point.until is not None
        error = result.error if is_tail == only_tails else math.nan
        rows.append(_value(result, entry, tolerance) | {"error": error})
    return rows
