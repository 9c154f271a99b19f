"""Study files and their validation (docs/configuration.md)."""

import functools
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from rpsfix.errors import InputError, suggestion
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.ranges import listed
from rpsfix.inputs.schema import Section, Text, parsed_by, whole
from rpsfix.inputs.values import MAX_RUNS, MAX_SEED, choice, number, three_items
from rpsfix.model.curves import Curve
from rpsfix.model.validation import OPTIONS
from rpsfix.results import QUANTITIES
from rpsfix.simulation.cost import events_per_run, seconds_per_run

MAX_POINTS = 10_000
MAX_STORED_RUNS = 10**10  # 420 GB of ensembles
STUDY_QUANTITIES = (*QUANTITIES, "winner")
_POINTS_PER_CURVE = 50
_TRIPLES, _WORDS = ("r", "initial"), ("model", "switching")


def _quantities(key: str, given: object) -> list[str]:
    return list(dict.fromkeys(choice(key, name, STUDY_QUANTITIES) for name in listed(key, given)))


class Study(Section):
    name: Text = "study"
    title: Text | None = None
    model: Text | None = None
    fixed: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any]
    quantities: Annotated[list[str], parsed_by(_quantities)] = Field(default_factory=lambda: ["fixation"])
    runs: Annotated[int, whole(1, MAX_RUNS)] = 10_000
    seed: Annotated[int, whole(0, MAX_SEED)] = 0
    plot: Annotated[str, parsed_by(choice, ("auto", "curves", "map"))] = "auto"

    @functools.cached_property
    def axes(self) -> dict[str, list[Any]]:
        if len(self.sweep) not in (1, 2):
            raise InputError("sweep", f"needs one or two parameters, got {len(self.sweep)}")
        axes = {key: _axis(key, given) for key, given in self.sweep.items()}
        points = math.prod(map(len, axes.values()))
        if points > MAX_POINTS:
            raise InputError("sweep", f"has {points:,} points, and the limit is {MAX_POINTS:,}")
        if points * self.runs > MAX_STORED_RUNS:
            raise InputError(
                "runs",
                f"{points:,} points of {self.runs:,} runs exceed the limit of {MAX_STORED_RUNS:,} runs",
            )
        return axes

    @functools.cached_property
    def curves(self) -> list[Curve]:
        """Curves along the first axis, with every point validated."""
        fixed = self.fixed | ({"model": self.model} if self.model else {})
        if self.model and "model" in self.fixed:
            raise InputError("model", "is given twice")
        for key in fixed.keys() & self.axes.keys():
            raise InputError(f"sweep.{key}", "is both fixed and swept")
        (key, values), *second = self.axes.items()
        others = [{name: [value]} for name, column in second for value in column] or [{}]
        curves = [
            Curve("study", self.runs, fixed, [{key: values[start : start + _POINTS_PER_CURVE]} | other])
            for other in others
            for start in range(0, len(values), _POINTS_PER_CURVE)
        ]
        try:
            for curve in curves:
                curve.points  # noqa: B018
        except InputError as error:
            section = "sweep." if error.key in self.axes else "" if error.key == "model" else "fixed."
            raise InputError(section + error.key, error.cause) from None
        return curves

    def layout(self) -> dict[str, Any]:
        """What the table and the plot need to know."""
        return {
            "title": self.title or self.name,
            "axes": self.axes,
            "quantities": self.quantities,
            "plot": self.plot,
        }

    def cost(self) -> tuple[int, float, float]:
        """The number of points, and rough totals of events and of seconds on one core."""
        points = [point for curve in self.curves for point in curve.points]
        return (
            len(points),
            self.runs * sum(map(events_per_run, points)),
            self.runs * sum(map(seconds_per_run, points)),
        )


def study_from(given: Mapping[str, Any]) -> Study:
    study = Study.checked(given)
    study.curves  # noqa: B018
    if study.plot == "map" and len(study.axes) == 1:
        raise InputError("plot", "a map needs two swept parameters")
    return study


def load_study(path: str | Path) -> Study:
    """Read and validate a study file. Its name becomes one that is safe in a path."""
    given = {"name": Path(path).stem} | read_yaml(path)
    try:
        study = study_from(given)
    except InputError as error:
        raise InputError(f"{path}: {error.key}", error.cause) from None
    file_name = re.sub(r"[^\w.-]+", "-", study.name)[:50].strip(".-") or "study"
    return study.model_copy(update={"name": file_name, "title": study.title or study.name})


def _axis(key: str, given: object) -> list[Any]:
    """The values of one swept parameter: numbers, or else text."""
    place = f"sweep.{key}"
    if key not in OPTIONS:
        raise InputError(place, f"unknown parameter; {suggestion(key, OPTIONS)}")
    values: list[Any] = listed(place, given)
    if key in _TRIPLES:
        triples = ([number(place, item) for item in three_items(place, value)] for value in values)
        values = [",".join(repr(item).removesuffix(".0") for item in triple) for triple in triples]
    else:
        values = [str(value).strip() if key in _WORDS else number(place, value) for value in values]
    if len(set(values)) < len(values):
        raise InputError(place, f"lists {max(values, key=values.count)} twice")
    return values
