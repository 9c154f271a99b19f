"""The interpreter and the import path of a job."""

import contextlib
import os
import sys
from pathlib import Path

from rpsfix.support.digests import digest_of
from rpsfix.support.folders import PACKAGE


def job_environment(with_conda: bool) -> dict[str, str]:
    """Snakemake removes PYTHONPATH from conda jobs, so it travels under another name."""
    if not with_conda:
        return {"RPSFIX_PYTHON": sys.executable, "RPSFIX_PATH": os.environ.get("PYTHONPATH", "")}
    # A folder with this package alone: its neighbours in site-packages must not hide the environment's.
    folder = Path(".snakemake", f"rpsfix-path-{digest_of(str(PACKAGE))}").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError):
        (folder / "rpsfix").symlink_to(PACKAGE)
    return {"RPSFIX_PYTHON": "python", "RPSFIX_PATH": str(folder)}
