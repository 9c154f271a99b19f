"""The table and the plot of each study file, as rules of the workflow."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.pipeline.plan import Plan, Step, files
from rpsfix.results.tables.methods import SIMULATION
from rpsfix.results.tables.point_set import PointSet
from rpsfix.studies.definition import Study, load_study


@dataclass(frozen=True)
class StudyRule:
    name: str
    words: str  # for the line of progress
    action: str  # of pipeline/job.py
    module: str
    inputs: list[str]
    outputs: dict[str, str]  # by suffix
    step: Step

    @property
    def files(self) -> list[str]:
        return [*self.outputs.values(), self.step.stamp]


def study_rules(plan: Plan) -> list[StudyRule]:
    """Adds the studies' points to the plan."""
    studies = {f"study{number}": load_study(path) for number, path in enumerate(plan.config.studies, start=1)}
    names = [study.name for study in studies.values()]
    for name in {name for name in names if names.count(name) > 1}:
        raise InputError("studies", f"two studies would write to {name!r}; give each its own `name`")
    plan.add({key: PointSet("study", SIMULATION, one.curves, one.seed) for key, one in studies.items()})
    return [rule for key, study in studies.items() for rule in _rules(plan, key, study)]


def _rules(plan: Plan, key: str, study: Study) -> tuple[StudyRule, StudyRule]:
    folder, settings = plan.config.folders.studies, study.layout()
    module, outputs = "rpsfix.studies.table", files(folder, study.name, "csv")
    step = plan.step(module, list(outputs.values()), settings, sets=[key])
    words = f"Table of {study.name}"
    table = StudyRule(f"{key}_table", words, "tabulate", module, plan.files_of(key), outputs, step)
    outputs = files(folder, study.name, "png", "pdf")
    step = plan.step("rpsfix.studies.plot", list(outputs.values()), settings, after=[step.stamp])
    return table, StudyRule(
        f"{key}_plot", f"Plot of {study.name}", "write", __name__, table.files, outputs, step
    )


def write(inputs: list[Path], outputs: dict[str, Path], settings: dict[str, Any]) -> None:
    from rpsfix.studies.plot import save_plot

    save_plot(inputs[0], outputs["png"], outputs["pdf"], **settings)
