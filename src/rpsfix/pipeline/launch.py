"""Runs the packaged workflow in a folder of the user's choice."""

import functools
import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.inputs.values import MAX_THREADS, whole_number
from rpsfix.paper.config import load_config, merged
from rpsfix.pipeline.plan import Plan
from rpsfix.support.atomic import write_text
from rpsfix.support.digests import digest_of
from rpsfix.support.folders import cache_folder, project_root


def run_workflow(
    target: str, folder: Path, overlays: Sequence[Mapping[str, Any]], cores: str, options: Sequence[str]
) -> int:
    """Validate everything, then hand over to Snakemake and return its exit status."""
    overlay: dict[str, Any] = functools.reduce(merged, overlays, {})
    config = load_config(overlay)
    Plan(config)
    if cores != "all":
        cores = str(whole_number("cores", cores, 1, MAX_THREADS))
    overlay["studies"] = [str(Path(path).resolve()) for path in config.studies]
    # Cluster jobs read this file when they start, so a later command in the same folder must not replace it.
    settings = folder.resolve() / ".snakemake" / f"rpsfix-config-{digest_of(overlay)}.json"
    try:
        write_text(settings, json.dumps(overlay))
    except OSError as error:
        raise InputError(str(folder), f"cannot be written to: {error.strerror}") from None
    command = [
        *(sys.executable, "-m", "snakemake", target),
        *("--snakefile", str(project_root() / "Snakefile")),
        *("--workflow-profile", str(project_root() / "profiles" / "default")),
        *("--configfile", str(settings), "--cores", cores),
        *options,
    ]
    # Snakemake stops if it cannot write to the user's cache.
    cache = {} if cache_folder("") else {"XDG_CACHE_HOME": str(settings.parent / "cache")}
    return subprocess.run(command, cwd=folder, env=os.environ | cache, check=False).returncode
