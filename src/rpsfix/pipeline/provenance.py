"""What made a set of files: the commit, the package versions, the parameters and checksums."""

import hashlib
import json
import platform
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

from rpsfix.pipeline.checkout import git
from rpsfix.support.atomic import write_text

_PACKAGES = ("rpsfix", "snakemake", "numpy", "numba", "llvmlite", "scipy", "pandas", "matplotlib", "pydantic")


def write(inputs: list[Path], outputs: dict[str, Path], config: dict[str, Any]) -> None:
    write_record(outputs["json"], inputs, seed=config["seed"], config=config)


def write_record(path: Path, files: Iterable[Path], **parameters: Any) -> None:
    record = {
        **_commit(),
        "versions": {"python": platform.python_version(), **{name: _version(name) for name in _PACKAGES}},
        **parameters,
        "sha256": {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files},
    }
    write_text(path, json.dumps(record, indent=1) + "\n")


def _commit() -> dict[str, Any]:
    if head := git("rev-parse", "HEAD"):
        changes = git("status", "--porcelain", "--", "src", "workflow", "Snakefile")
        return {"commit": head.strip(), "uncommitted_changes": bool(changes)}
    # pip notes the commit when it installs from a repository.
    try:
        origin = json.loads(metadata.distribution("rpsfix").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        origin = {}
    return {"commit": origin.get("vcs_info", {}).get("commit_id"), "uncommitted_changes": None}


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
