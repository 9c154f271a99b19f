"""The counts over time."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

from rpsfix.api.options import ModelOptions, Number, Seed
from rpsfix.inputs.seeds import seed_from
from rpsfix.inputs.values import whole_number
from rpsfix.model.validation import parameters_from
from rpsfix.support.progress import progress_bar

if TYPE_CHECKING:
    import pandas as pd

_MAX_PATH_POINTS = 10**6


def sample_path(
    *, seed: Seed = 0, points: Number = 2000, progress: bool | None = None, **options: Unpack[ModelOptions]
) -> pd.DataFrame:
    """One run to fixation, with the columns time, N1, N2, N3 (if there is a third species), N and K.

    The rows are at most `points` evenly spaced times, and the moments when a species dies out.
    The seed is in `attrs["seed"]`.
    """
    parameters, seed = parameters_from(options), seed_from(seed)
    points = whole_number("points", points, 2, _MAX_PATH_POINTS)
    from rpsfix.simulation.paths import path_to_fixation
    from rpsfix.simulation.reference import Run

    with progress_bar(progress, "time units") as bar:
        path = path_to_fixation(Run(parameters, seed), points, lambda time: bar.update(time - bar.n))
    path.attrs["seed"] = seed
    return path
