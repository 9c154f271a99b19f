"""Study files and their validation (docs/studies.md)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from rpsfix.errors import InputError
from rpsfix.inputs.doubts import one_notice_per_key
from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.labels import Labels, in_order, species_labels
from rpsfix.inputs.ranges import listed, time_list
from rpsfix.inputs.schema import OptionalText, Section, Text, parsed_by, whole
from rpsfix.inputs.values import MAX_RUNS, MAX_SEED, TOLERANCE, choice, tolerance_value
from rpsfix.model.curves import Curve
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.types import QUANTITIES
from rpsfix.studies.axes import Axes, axes_from, cleaned, swept_values
from rpsfix.studies.checks import check_answerable
from rpsfix.studies.study import BOTH, Study

_OVER_TIME = ("tail", "paths")
_QUANTITIES = (*QUANTITIES, "TF_given_winner", "winner", *_OVER_TIME)
_POINTS_PER_CURVE = 50
_MAX_POINTS = 10_000
_MAX_TIMES_IN_ALL = 10**6
_MAX_STORED_RUNS = 10**10  # 420 GB of ensembles


def _quantities(key: str, given: object) -> list[str]:
    return list(dict.fromkeys(choice(key, name, _QUANTITIES) for name in listed(key, given)))


class StudyFile(Section):
    name: Text = "study"
    title: OptionalText = None
    model: Text | None = None
    fixed: dict[str, Any] = Field(default_factory=dict)
    sweep: dict[str, Any]
    quantities: Annotated[list[str], parsed_by(_quantities)] = Field(default_factory=lambda: ["fixation"])
    method: Annotated[str, parsed_by(choice, (SIMULATION, EXACT, BOTH))] = SIMULATION
    runs: Annotated[int, whole(1, MAX_RUNS)] = 10_000
    seed: Annotated[int, whole(0, MAX_SEED)] = 0
    tolerance: Annotated[float, parsed_by(tolerance_value)] = TOLERANCE
    times: Any = None
    plot: Annotated[str, parsed_by(choice, ("auto", "curves", "map"))] = "auto"


def load_study(path: str | Path) -> Study:
    given = {"name": Path(path).stem} | read_yaml(path)
    try:
        return replace(study_from(given), file=Path(path).resolve())
    except InputError as error:
        raise InputError(f"{path}: {error.key}", error.cause) from None


@one_notice_per_key()
def study_from(given: Mapping[str, Any]) -> Study:
    file = StudyFile.checked(given)
    swept = swept_values(file.sweep)
    species = species_labels(file.fixed | {key: values[0] for key, values in swept.items()})
    axes, times = axes_from(swept, species), None if file.times is None else time_list("times", file.times)
    if file.plot == "map" and len(axes) == 1:
        raise InputError("plot", "a map needs two swept parameters")
    quantities = _with_times(file.quantities, times)
    _check_size(file, math.prod(map(len, axes.values())), len(times or ()))
    curves = _curves(file, axes, species)
    fixed = {key: cleaned(key, key, value) for key, value in curves[0].fixed.items() if value is not None}
    study = Study(
        name=file.name,
        title=file.title or file.name,
        fixed=fixed,
        axes=axes,
        curves=curves,
        quantities=quantities,
        method=file.method,
        runs=file.runs,
        seed=file.seed,
        tolerance=file.tolerance,
        times=times,
        plot=file.plot,
    )
    check_answerable(study)
    return study


def _with_times(quantities: list[str], times: tuple[float, ...] | None) -> list[str]:
    """As for a single point, times bring the tail, unless they are there for the paths."""
    over_time = [name for name in quantities if name in _OVER_TIME]
    if over_time and not times:
        raise InputError("times", f"is required for the quantity {over_time[0]}, e.g. [2, 8, 30]")
    return [*quantities, "tail"] if times and not over_time else quantities


def _check_size(file: StudyFile, points: int, times: int) -> None:
    if points > _MAX_POINTS:
        raise InputError("sweep", f"has {points:,} points, and the limit is {_MAX_POINTS:,}")
    if points * file.runs > _MAX_STORED_RUNS and file.method != EXACT:
        cause = f"{points:,} points of {file.runs:,} runs exceed the limit of {_MAX_STORED_RUNS:,} runs"
        raise InputError("runs", cause)
    if points * times > _MAX_TIMES_IN_ALL:
        cause = f"{points:,} points at {times:,} times exceed the limit of {_MAX_TIMES_IN_ALL:,} in all"
        raise InputError("times", cause)


def _curves(file: StudyFile, axes: Axes, species: Labels) -> list[Curve]:
    if file.model and "model" in file.fixed:
        raise InputError("model", "is given twice")
    fixed = {key: in_order(key, value, species) for key, value in file.fixed.items()}
    fixed |= {"model": file.model} if file.model else {}
    for key in fixed.keys() & axes.keys():
        raise InputError(f"sweep.{key}", "is both fixed and swept")
    for key in fixed.keys() & (StudyFile.model_fields.keys() - {"model"}):
        raise InputError(f"fixed.{key}", "is no parameter of the model, so it stands outside `fixed`")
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
