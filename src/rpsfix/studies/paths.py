"""The quantity `paths`: the mean and three quantiles of each count, over the runs, at each time."""

import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rpsfix.errors import InputError
from rpsfix.model.parameters import Parameters, restore_parameters
from rpsfix.results.tables.tidy import Row, value_columns
from rpsfix.results.uncertain import Uncertain
from rpsfix.simulation.paths import paths_on_grid
from rpsfix.support.atomic import write_text

_QUANTILES = {"paths.q05": 0.05, "paths.median": 0.5, "paths.q95": 0.95}


def path_rows(
    parameters: Parameters,
    seed: int,
    runs: int,
    times: Sequence[float],
    threads: int = 1,
    report: Callable[[int], None] = lambda done: None,
) -> list[Row]:
    paths = paths_on_grid(parameters, seed, runs, times, threads, report)
    rows: list[Row] = []
    for species in range(1, parameters.species_count + 1):
        for time, counts in zip(times, paths[f"N{species}"].to_numpy().reshape(runs, -1).T, strict=True):
            place: Row = {"species": species, "time": time, "runs": runs}
            stderr = float(counts.std(ddof=1)) / math.sqrt(runs) if runs > 1 else math.nan
            mean = Uncertain.mean(float(counts.mean()), stderr, runs)
            rows.append(place | {"quantity": "paths.mean"} | value_columns(mean))
            for name, value in zip(_QUANTILES, np.quantile(counts, [*_QUANTILES.values()]), strict=True):
                rows.append(place | {"quantity": name, "value": float(value)})
    return sorted(rows, key=lambda row: str(row["quantity"]))


def write(inputs: list[Path], outputs: dict[str, Path], settings: dict[str, Any]) -> None:
    """The job of the workflow, for one point."""
    point = restore_parameters(settings["point"])
    rows = path_rows(point, settings["seed"], settings["runs"], settings["times"])
    write_text(outputs["json"], json.dumps({"point": settings["point"], "rows": rows}) + "\n")


def read_paths(path: Path) -> tuple[Parameters, list[Row]]:
    try:
        content = json.loads(path.read_text())
        return restore_parameters(content["point"]), content["rows"]
    except (ValueError, KeyError, TypeError):
        raise InputError(str(path), "is damaged. Delete it and run the study again.") from None
