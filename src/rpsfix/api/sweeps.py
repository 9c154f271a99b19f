"""A study without a file."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from rpsfix.api.options import ModelOptions, Number, Seed, thread_count
from rpsfix.api.points import simulate_point
from rpsfix.forecast import announce
from rpsfix.inputs.seeds import seed_from
from rpsfix.support.progress import progress_bar

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    over: Mapping[str, Any],
    *,
    quantities: Iterable[str] | str = ("fixation",),
    runs: Number = 10_000,
    seed: Seed = 0,
    threads: Number | None = None,
    progress: bool | None = None,
    **options: Unpack[ModelOptions],
) -> pd.DataFrame:
    """Simulate every combination of the one or two parameters in `over`, and return a tidy table.

    Values are lists or ranges, as in a study file, and the table is that of the study. Nothing is stored.
    """
    from rpsfix.studies.definition import study_from
    from rpsfix.studies.table import study_table

    study = study_from(
        {"sweep": over, "fixed": options, "quantities": quantities, "runs": runs, "seed": seed_from(seed)}
    )
    threads = thread_count(threads)
    announce(study.cost()[1], cores=min(threads, study.runs), instead=study.points)
    with progress_bar(progress, "runs", study.runs * len(study.points)) as bar:
        result_at = functools.partial(simulate_point, seed=study.seed, threads=threads, bar=bar)
        table = study_table(study.curves, study.quantities, result_at)
    table.attrs["seed"] = study.seed
    return table
