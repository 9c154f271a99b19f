"""Study files and their validation (docs/configuration.md)."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.ranges import distinct, listed
from rpsfix.inputs.schema import Section, Text, parsed_by, whole
from rpsfix.inputs.values import MAX_RUNS, MAX_SEED, choice, number, three_items
from rpsfix.model.curves import Curve
from rpsfix.model.parameters import Parameters
from rpsfix.model.validation import OPTIONS
from rpsfix.results.types import QUANTITIES
from rpsfix.simulation.cost import events_per_run, seconds_per_run

_MAX_POINTS = 10_000
_MAX_STORED_RUNS = 10**10  # 420 GB of ensembles
_STUDY_QUANTITIES = (*QUANTITIES, "winner")
_POINTS_PER_CURVE = 50
_TRIPLES, _WORDS = ("r", "initial"), ("model", "switching")


def _quantities(key: str, given: object) -> list[str]:
    return list(dict.fromkeys(choice(key, name, _STUDY_QUANTITIES) for name in listed(key, given)))


class StudyFile(Section):
    name: Text = "study"
    title: Text | None = None
    model: Text | None = None
    fixed: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any]
    quantities: Annotated[list[str], parsed_by(_quantities)] = Field(default_factory=lambda: ["fixation"])
    runs: Annotated[int, whole(1, MAX_RUNS)] = 10_000
    seed: Annotated[int, whole(0, MAX_SEED)] = 0
    plot: Annotated[str, parsed_by(choice, ("auto", "curves", "map"))] = "auto"


@dataclass(frozen=True)
class Study:
    """A study with every point validated. Its curves run along the first axis."""

    name: str
    title: str
    axes: dict[str, list[Any]]
    curves: list[Curve]
    quantities: list[str]
    runs: int
    seed: int
    plot: str

    @property
    def points(self) -> list[Parameters]:
        return [point for curve in self.curves for point in curve.points]

    def layout(self) -> dict[str, Any]:
        """What the table and the plot need to know."""
        return {"title": self.title, "axes": self.axes, "quantities": self.quantities, "plot": self.plot}

    def cost(self) -> tuple[float, float]:
        """Rough totals of events, and of seconds on one core."""
        events, seconds = (sum(map(cost, self.points)) for cost in (events_per_run, seconds_per_run))
        return self.runs * events, self.runs * seconds


def load_study(path: str | Path) -> Study:
    given = {"name": Path(path).stem} | read_yaml(path)
    try:
        return study_from(given)
    except InputError as error:
        raise InputError(f"{path}: {error.key}", error.cause) from None


def study_from(given: Mapping[str, Any]) -> Study:
    """The name becomes one that is safe in a path."""
    file = StudyFile.checked(given)
    axes = _axes(file)
    if file.plot == "map" and len(axes) == 1:
        raise InputError("plot", "a map needs two swept parameters")
    return Study(
        name=re.sub(r"[^\w.-]+", "-", file.name)[:50].strip(".-") or "study",
        title=file.title or file.name,
        axes=axes,
        curves=_curves(file, axes),
        quantities=file.quantities,
        runs=file.runs,
        seed=file.seed,
        plot=file.plot,
    )


def _axes(file: StudyFile) -> dict[str, list[Any]]:
    if len(file.sweep) not in (1, 2):
        raise InputError("sweep", f"needs one or two parameters, got {len(file.sweep)}")
    axes = {key: _axis(key, given) for key, given in file.sweep.items()}
    points = math.prod(map(len, axes.values()))
    if points > _MAX_POINTS:
        raise InputError("sweep", f"has {points:,} points, and the limit is {_MAX_POINTS:,}")
    if points * file.runs > _MAX_STORED_RUNS:
        raise InputError(
            "runs", f"{points:,} points of {file.runs:,} runs exceed the limit of {_MAX_STORED_RUNS:,} runs"
        )
    return axes


def _axis(key: str, given: object) -> list[Any]:
    """The values of one swept parameter: numbers, or else text."""
    place = f"sweep.{key}"
    if key not in OPTIONS:
        raise InputError(place, f"unknown parameter; {suggestion(key, OPTIONS)}")

    def cleaned(value: object) -> str | float:
        if key in _TRIPLES:
            return ",".join(
                repr(number(place, item)).removesuffix(".0") for item in three_items(place, value)
            )
        return str(value).strip() if key in _WORDS else number(place, value)

    return distinct(place, [cleaned(value) for value in listed(place, given)])


def _curves(file: StudyFile, axes: dict[str, list[Any]]) -> list[Curve]:
    if file.model and "model" in file.fixed:
        raise InputError("model", "is given twice")
    fixed = file.fixed | ({"model": file.model} if file.model else {})
    for key in fixed.keys() & axes.keys():
        raise InputError(f"sweep.{key}", "is both fixed and swept")
    (key, values), *second = axes.items()
    others = [{name: [value]} for name, column in second for value in column] or [{}]
    try:
        return [
            Curve("study", file.runs, fixed, [{key: values[start : start + _POINTS_PER_CURVE]} | other])
            for other in others
            for start in range(0, len(values), _POINTS_PER_CURVE)
        ]
    except InputError as error:
        section = "sweep." if error.key in axes else "" if error.key == "model" else "fixed."
        raise InputError(section + error.key, error.cause) from None
