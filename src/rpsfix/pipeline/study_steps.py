"""The paths, the table and the plot of each study file, as rules of the workflow."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rpsfix.model.parameters import Parameters
from rpsfix.notices import advice
from rpsfix.pipeline.narration import batch_words
from rpsfix.pipeline.plan import Plan, Step, files
from rpsfix.pipeline.resources import light, needing
from rpsfix.results.tables.methods import EXACT, SIMULATION
from rpsfix.results.tables.point_set import PointSet
from rpsfix.simulation.cost import grid_cost
from rpsfix.studies.cost import cost_of_ensembles
from rpsfix.studies.definition import load_study
from rpsfix.studies.naming import RECORD, make_room, record_of, stems
from rpsfix.studies.study import Study
from rpsfix.support.cost import Cost, unless_refused
from rpsfix.support.digests import digest_of


@dataclass(frozen=True)
class StudyRule:
    """What workflow/rules/studies.smk needs to declare one rule, whose job calls `write` in `module`."""

    name: str
    words: str  # for the line of progress
    study: Study
    module: str
    inputs: Callable[[Any], list[str]]  # of the wildcards, of which there are none
    outputs: dict[str, str]  # by suffix
    step: Step
    resources: dict[str, Any] = field(default_factory=light)

    @property
    def files(self) -> list[str]:
        return [*self.outputs.values(), self.step.stamp]

    @property
    def is_light(self) -> bool:
        return self.resources == light()


def study_rules(plan: Plan, origin: Path = Path()) -> list[StudyRule]:
    """Adds the studies' points to the plan. Their files are named from the folder `origin`."""
    named = [load_study(origin / file) for file in plan.config.studies]
    studies = list({study.file: study for study in named}.values())
    keys = [f"study{number}" for number in range(1, len(studies) + 1)]
    sets = [_point_sets(key, study) for key, study in zip(keys, studies, strict=True)]
    plan.add({name: points for own in sets for name, points in own.items()})
    rules: dict[str, StudyRule] = {}
    for key, study, own, stem in zip(keys, studies, sets, stems(studies, _folder(plan)), strict=True):
        points = study.points if "paths" in study.quantities else []
        paths = [_paths(plan, f"{key}_paths{n}", study, point) for n, point in enumerate(points, start=1)]
        table = _table(plan, f"{key}_table", study, stem, list(own), paths)
        for rule in (*paths, table, _plot(plan, f"{key}_plot", study, stem, table)):
            rules.setdefault(rule.step.stamp, rule)  # studies may share paths
    return list(rules.values())


def prepare(plan: Plan, rules: Iterable[StudyRule], cores: int, dry_run: bool) -> Iterator[str]:
    """Make room for each table that is to be written. Yields what the user must be told first."""
    for rule in rules:
        if "csv" in rule.outputs and not is_current(plan, rule):
            study = rule.study
            yield from make_room(study, Path(rule.outputs["csv"]).stem, _folder(plan), dry_run)
            shards = [path for path in rule.inputs(None) if path.endswith(".npz")]
            if not all(Path(plan.on_disk(path)).exists() for path in shards):
                cost = cost_of_ensembles(study) * (1 / cores)
                yield from filter(None, [advice(cost, study.points, study.tail_times)])


def is_current(plan: Plan, rule: StudyRule) -> bool:
    return all(Path(plan.on_disk(path)).exists() for path in rule.files)


def _folder(plan: Plan) -> Path:
    return Path(plan.on_disk(str(Path(plan.config.folders.studies))))


def _point_sets(key: str, study: Study) -> dict[str, PointSet]:
    sets, times = [], study.tail_times
    if study.simulates:
        sets.append(PointSet("study", SIMULATION, study.curves, study.seed, sampled_times=study.has_tail))
    if study.solves:
        curves = [replace(curve, runs=0) for curve in study.curves]
        sets.append(PointSet("study", EXACT, curves, tolerance=study.tolerance, times=times))
    return {f"{key}_{points.method}": points for points in sets}


def _paths(plan: Plan, name: str, study: Study, point: Parameters) -> StudyRule:
    module, times = "rpsfix.studies.paths", study.times or ()
    settings = {"point": point.as_dict(), "seed": study.seed, "runs": study.runs, "times": times}
    outputs = files(plan.config.folders.results, f"paths/{digest_of(settings)}", "json")
    step = plan.step(module, list(outputs.values()), settings)
    resources = needing(lambda wildcards: Cost(3) + unless_refused(grid_cost, point, study.runs, times))
    words = batch_words("simulating the paths of", [point])
    return StudyRule(name, words, study, module, lambda wildcards: [], outputs, step, resources)


def _table(
    plan: Plan, name: str, study: Study, stem: str, sets: list[str], paths: list[StudyRule]
) -> StudyRule:
    module, outputs = "rpsfix.studies.stored", files(plan.config.folders.studies, stem, "csv", RECORD)
    outputs["json"] = outputs.pop(RECORD)
    stamps = [rule.step.stamp for rule in paths]
    step = plan.step(module, list(outputs.values()), record_of(study, _folder(plan)), sets, after=stamps)

    def inputs(wildcards: Any) -> list[str]:
        return [path for own in (*map(plan.files_of, sets), *(one.files for one in paths)) for path in own]

    # A job hands `write` only the part named "settings", but this table needs the sets of points too.
    step = replace(step, description={"settings": step.description})
    return StudyRule(name, f"Table of {stem}", study, module, inputs, outputs, step)


def _plot(plan: Plan, name: str, study: Study, stem: str, table: StudyRule) -> StudyRule:
    module, outputs = "rpsfix.studies.plot", files(plan.config.folders.studies, stem, "png", "pdf")
    step = plan.step(module, list(outputs.values()), study.layout(), after=[table.step.stamp])
    return StudyRule(name, f"Plot of {stem}", study, module, lambda wildcards: table.files, outputs, step)
