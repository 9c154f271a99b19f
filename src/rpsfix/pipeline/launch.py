"""Runs the packaged workflow in a folder of the user's choice, and its jobs with this package."""

import contextlib
import json
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from rpsfix.errors import InputError
from rpsfix.pipeline.processes import run_to_the_end
from rpsfix.support.digests import digest_of
from rpsfix.support.folders import PACKAGE, cache_folder, project_root

# Carries the command's settings, which the user's own --configfile or --config would displace as an option.
SETTINGS_VARIABLE = "RPSFIX_SETTINGS"
_LOCKED = "The folder is locked. If nothing else is running in it, repeat the command with `-- --unlock`."


def run_workflow(
    target: str, folder: Path, options: Sequence[str], defaults: Mapping[str, Any], fixed: Mapping[str, Any]
) -> int:
    """Snakemake's exit status. A config among its `options` overrides `defaults`, but not `fixed`."""
    records = folder.resolve() / ".snakemake"
    try:
        records.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(str(folder), f"cannot be written to: {error.strerror}") from None
    snakefile = "workflow/studies_only.smk" if target == "studies" else "Snakefile"
    command = [
        *(sys.executable, "-m", "snakemake", target),
        *("--snakefile", str(project_root() / snakefile)),
        *("--workflow-profile", str(project_root() / "profiles" / "default")),
        *options,
    ]
    environment = os.environ | {SETTINGS_VARIABLE: quote(json.dumps([defaults, fixed, str(Path.cwd())]))}
    if not cache_folder(""):  # Snakemake stops if it cannot write to the user's cache
        environment["XDG_CACHE_HOME"] = str(records / "cache")
    status = run_to_the_end(command, folder, environment)
    if status == 1 and any(records.glob("locks/*")):
        print(_LOCKED, file=sys.stderr)
    return status


def launch_settings() -> tuple[dict[str, Any], dict[str, Any], Path]:
    """For the workflow: `defaults`, `fixed`, and the folder in which the user names study files."""
    defaults, fixed, origin = json.loads(unquote(os.environ.get(SETTINGS_VARIABLE, '[{}, {}, ""]')))
    return defaults, fixed, Path(origin)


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
