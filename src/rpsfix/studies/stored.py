"""The job that writes a study's table and its record, from the stored runs, solutions and paths."""

import json
from pathlib import Path
from typing import Any

from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.tidy import write_table
from rpsfix.studies.definition import study_from
from rpsfix.studies.paths import read_paths
from rpsfix.studies.table import study_table
from rpsfix.support.atomic import write_text


def write(files: list[Path], outputs: dict[str, Path], description: dict[str, Any]) -> None:
    record = description["settings"]
    study = study_from(record["study"])
    of_paths = {path for path in files if path.parent.name == "paths"}
    inputs = Inputs(description, [path for path in files if path not in of_paths])
    table = study_table(
        study,
        simulated=lambda point: inputs.result(point, study.runs, study.times_at(point)),
        solved=inputs.solution,
        paths=dict(map(read_paths, of_paths)).__getitem__,
    )
    # The record comes first, so that no table is ever without one.
    write_text(outputs["json"], json.dumps(record, indent=1) + "\n")
    write_table(outputs["csv"], table, in_full=[*study.axes, "time"])
