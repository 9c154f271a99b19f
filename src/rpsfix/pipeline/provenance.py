"""What made a set of files: the commit, the package versions, the parameters and checksums."""

import hashlib
import json
import platform
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from rpsfix.support.atomic import write_text
from rpsfix.support.folders import project_root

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
    origin = {}
    with suppress(metadata.PackageNotFoundError):
        origin = json.loads(metadata.distribution("rpsfix").read_text("direct_url.json") or "{}")
    return {"commit": origin.get("vcs_info", {}).get("commit_id"), "uncommitted_changes": None}


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def git(*arguments: str) -> str | None:
    """The output of git in the project's checkout, or None where there is no such thing."""
    if (project_root() / ".git").exists():
        with suppress(OSError, subprocess.CalledProcessError):
            command = ["git", "--no-optional-locks", *arguments]
            return subprocess.check_output(command, cwd=project_root(), stderr=subprocess.DEVNULL).decode()
    return None
