"""Runs the packaged workflow in a folder of the user's choice."""

import functools
import itertools
import json
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rpsfix.errors import InputError
from rpsfix.inputs.overlays import merged
from rpsfix.inputs.values import MAX_THREADS, whole_number
from rpsfix.pipeline.plan import Plan
from rpsfix.pipeline.processes import run_to_the_end
from rpsfix.pipeline.settings import config_with, study_settings
from rpsfix.pipeline.study_steps import study_rules
from rpsfix.support.atomic import write_text
from rpsfix.support.digests import digest_of
from rpsfix.support.folders import cache_folder, project_root

_SITE_PROFILES = Path("/etc/xdg/snakemake")
_LOCKED = "The folder is locked. If nothing else is running in it, repeat the command with `-- --unlock`."


def run_workflow(
    target: str, folder: Path, overlays: Sequence[Mapping[str, Any]], cores: str, options: Sequence[str]
) -> int:
    """Validate the studies, then hand over to Snakemake and return its exit status."""
    overlay: dict[str, Any] = functools.reduce(merged, overlays, {})
    config = study_settings(config_with(overlay))
    study_rules(Plan(config, on_disk=lambda path: str(folder / path)))
    if cores != "all":
        cores = str(whole_number("cores", cores, 1, MAX_THREADS))
    overlay["studies"] = [str(Path(path).resolve()) for path in config.studies]
    # Cluster jobs read this file when they start, so a later command in the same folder must not replace it.
    settings = folder.resolve() / ".snakemake" / f"rpsfix-config-{digest_of(overlay)}.json"
    try:
        write_text(settings, json.dumps(overlay))
    except OSError as error:
        raise InputError(str(folder), f"cannot be written to: {error.strerror}") from None
    snakefile = "workflow/studies_only.smk" if target == "studies" else "Snakefile"
    command = [
        *(sys.executable, "-m", "snakemake", target),
        *("--snakefile", str(project_root() / snakefile)),
        *("--configfile", str(settings)),
        *("--workflow-profile", str(project_root() / "profiles" / "default")),
        *(() if cores == "all" and _profile_sets_cores(options, folder) else ("--cores", cores)),
        *options,
    ]
    # Snakemake stops if it cannot write to the user's cache.
    cache = {} if cache_folder("") else {"XDG_CACHE_HOME": str(settings.parent / "cache")}
    status = run_to_the_end(command, folder, os.environ | cache)
    if status == 1 and any(settings.parent.glob("locks/*")):
        print(_LOCKED, file=sys.stderr)
    return status


def _profile_sets_cores(options: Sequence[str], folder: Path) -> bool:
    """If so, our default on the command line must not override it."""
    words = [word for option in options for word in option.split("=", 1)]
    flags = ("--profile", "--workflow-profile")
    names = [name for flag, name in itertools.pairwise(words) if flag in flags]
    names += filter(None, [os.environ.get("SNAKEMAKE_PROFILE")])
    personal = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    places = [root / name for name in names for root in (folder, personal / "snakemake", _SITE_PROFILES)]
    files = [path for place in places for path in ([place] if place.is_file() else place.glob("*.yaml"))]
    return any(re.search(r"^cores *:", path.read_text(errors="replace"), re.MULTILINE) for path in files)
