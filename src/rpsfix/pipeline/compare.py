"""Does a run agree with the gallery, within the statistical errors of both?"""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import fisher_exact, norm, t

from rpsfix.errors import InputError
from rpsfix.folders import project_root
from rpsfix.intervals import Z95
from rpsfix.pipeline.provenance import git
from rpsfix.quantities.table import PARAMETER_COLUMNS, SIMULATION

_FALSE_ALARM = 0.001  # for the whole comparison
_KEY = ["panel", "series", *PARAMETER_COLUMNS, "quantity", "species", "x", "method", "source"]
_PROPORTIONS = ["survival", "absorption", "fixation"]
# Below this many runs, a mean of skewed values is not normal enough to be tested.
_FEWEST_RUNS = 30


def compare_with_gallery(folder: Path, gallery: Path | None) -> tuple[bool, str]:
    """The verdict, and a table of it figure by figure."""
    if not any(folder.glob("*.csv")):
        raise InputError(str(folder), "holds no CSV files; name the folder with the figures")
    chances, unmatched = {}, {}
    for name, text in _gallery_tables(gallery):
        expected = _comparable(text, f"the gallery's {name}")
        path = folder / name
        found = (
            _comparable(path.read_text(errors="replace"), str(path)) if path.exists() else expected.iloc[:0]
        )
        both = expected.merge(found, on=_KEY, suffixes=("", "_found"))
        if len(expected):
            chances[name], unmatched[name] = _chances(both), len(expected) - len(both)
    if not chances:
        raise InputError("gallery", "holds no figure tables")

    threshold = _FALSE_ALARM / max(1, sum(map(len, chances.values())))
    lines = [f"{'table':<16}{'compared':>9}{'absent':>8}{'differ':>8}{'largest |z|':>13}"]
    for name, chance in chances.items():
        largest = norm.isf(chance.min(initial=1.0) / 2)
        lines.append(
            f"{name:<16}{len(chance):>9}{unmatched[name]:>8}{(chance < threshold).sum():>8}{largest:>13.1f}"
        )
    differing, absent = (
        sum((chance < threshold).sum() for chance in chances.values()),
        sum(unmatched.values()),
    )
    if differing:
        verdict = (
            f"NOT REPRODUCED: {differing} numbers differ by more than "
            f"{norm.isf(threshold / 2):.1f} standard errors."
        )
    elif absent:
        verdict = (
            f"INCOMPLETE: what is there agrees, but {absent} of the gallery's "
            "numbers are absent from this run."
        )
    else:
        verdict = "REPRODUCED: every number agrees within its statistical error."
    return not (differing or absent), "\n".join([*lines, "", verdict])


def _gallery_tables(gallery: Path | None) -> Iterator[tuple[str, str]]:
    """In a checkout, `make figures` overwrites the gallery, so it is read from the last commit."""
    committed = git("ls-tree", "--name-only", "HEAD", "figures/") if gallery is None else None
    if committed:
        for path in committed.splitlines():
            if path.endswith(".csv"):
                yield Path(path).name, git("show", f"HEAD:{path}") or ""
    else:
        for file in sorted((gallery or project_root() / "figures").glob("*.csv")):
            yield file.name, file.read_text(errors="replace")


def _comparable(text: str, name: str) -> pd.DataFrame:
    """Rows that two seeds must agree on: not single runs, nor choices or curves that follow the noise."""
    try:
        table = pd.read_csv(
            io.StringIO(text), dtype=dict.fromkeys(_KEY, str), keep_default_na=False, na_values=[""]
        )
        table = table.astype(dict.fromkeys(["value", "stderr", "low", "high", "runs"], float))
        table[_KEY] = table[_KEY].fillna("")
    except (ValueError, KeyError):
        raise InputError(name, "is not the table of a figure") from None
    sampled = table.stderr.notna() & (table.runs >= _FEWEST_RUNS)
    sampled &= ~table.quantity.isin(["probability", "density"]) & ~table.source.str.startswith("Eq")
    deterministic = (table.method != SIMULATION) & table.stderr.isna() & table.runs.isna()
    deterministic &= ~table.source.str.contains(r"simulated edges|\(16\)") & table.value.notna()
    return table[sampled | deterministic].drop_duplicates(_KEY)


def _chances(both: pd.DataFrame) -> np.ndarray:
    """For each pair of rows, the chance of so large a difference if both runs are right."""
    difference = (both.value_found - both.value).to_numpy()
    # Each side's error is read off the half of its interval that faces the other, as ratios are skewed.
    ours = np.where(difference > 0, both.high - both.value, both.value - both.low) / Z95
    theirs = (
        np.where(difference > 0, both.value_found - both.low_found, both.high_found - both.value_found) / Z95
    )
    error = np.nan_to_num(np.hypot(ours, theirs), posinf=np.inf) + 1e-7 * (1 + both.value.abs().to_numpy())
    runs = np.nan_to_num(np.minimum(both.runs, both.runs_found), nan=1e9)
    # Times are skewed, which makes the tails heavier than Student's with runs - 1 degrees of freedom.
    chances = 2 * t.sf(np.abs(difference) / error, np.maximum(runs / 8, 2))
    counted = (both.quantity.isin(_PROPORTIONS) & (both.method == SIMULATION)).to_numpy()
    for index in np.flatnonzero(counted & (chances < 0.01)):
        row = both.iloc[index]
        counts = [
            np.round([share * total, (1 - share) * total]).clip(0)
            for share, total in ((row.value, row.runs), (row.value_found, row.runs_found))
        ]
        chances[index] = fisher_exact(counts).pvalue
    return np.asarray(chances)
