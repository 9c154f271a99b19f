"""Does a run agree with the gallery, within the statistical errors of both?"""

import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import norm

from rpsfix.errors import InputError
from rpsfix.paper.matching import chances_of, comparable, is_solved, matched
from rpsfix.pipeline.provenance import git
from rpsfix.results.tables.methods import EXACT
from rpsfix.results.tables.tidy import FIGURE_COLUMNS, NUMBER_COLUMNS, read_table
from rpsfix.support.folders import project_root

_FALSE_ALARM = 0.001  # for the whole comparison


def compare_with_gallery(folder: Path, gallery: Path | None) -> tuple[bool, str]:
    """The verdict, and a table of it figure by figure."""
    if not any(folder.glob("*.csv")):
        raise InputError(str(folder), "holds no CSV files; name the folder with the figures")
    pairs = {}
    for name, text in _gallery_tables(gallery):
        expected, path = _numbers(text, f"the gallery's {name}").query("comparable"), folder / name
        found = _numbers(path.read_text(errors="replace"), str(path)) if path.exists() else expected.iloc[:0]
        if len(expected):
            pairs[name] = expected, found
    if not pairs:
        raise InputError("gallery", "holds no figure tables")
    # The first release drew no solved curves. Its folders are judged by the numbers that it did give.
    has_curves = any(is_solved(found).any() for _, found in pairs.values())
    chances, absent = {}, {}
    for name, (expected, found) in pairs.items():
        both = matched(expected, found)
        # A rare edge may have too few runs under another seed. Its point is there, and is passed over.
        chances[name] = chances_of(both[both.comparable_found.eq(True)])
        is_due = has_curves | ~(is_solved(both) | (both.method == EXACT))
        absent[name] = int((both.comparable_found.isna() & is_due).sum())
    return _summary(chances, absent)


def _summary(chances: dict[str, np.ndarray], absent: dict[str, int]) -> tuple[bool, str]:
    threshold = _FALSE_ALARM / max(1, sum(map(len, chances.values())))
    differing = {name: (chance < threshold).sum() for name, chance in chances.items()}
    lines = [f"{'table':<16}{'compared':>9}{'absent':>8}{'differ':>8}{'largest |z|':>13}"]
    for name, chance in chances.items():
        largest = norm.isf(chance.min(initial=1.0) / 2)
        lines.append(f"{name:<16}{len(chance):>9}{absent[name]:>8}{differing[name]:>8}{largest:>13.1f}")
    wrong, missing, limit = sum(differing.values()), sum(absent.values()), norm.isf(threshold / 2)
    if wrong:
        verdict = f"NOT REPRODUCED: {wrong} numbers differ by more than {limit:.1f} standard errors."
    elif missing:
        verdict = f"INCOMPLETE: what is there agrees, but this run lacks {missing} of the gallery's numbers."
    else:
        verdict = "REPRODUCED: every number agrees within its statistical error."
    return not (wrong or missing), "\n".join([*lines, "", verdict])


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


def _numbers(text: str, name: str) -> pd.DataFrame:
    """A figure's CSV, with a column that says which rows can be compared."""
    try:
        table = read_table(io.StringIO(text))[FIGURE_COLUMNS].astype(dict.fromkeys(NUMBER_COLUMNS, float))
    except (ValueError, KeyError):
        raise InputError(name, "is not the table of a figure") from None
    return table.assign(comparable=comparable(table))
